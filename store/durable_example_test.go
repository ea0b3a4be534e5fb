package store_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wirelet/wirelet/store"
)

func ExampleCollection() {
	ctx := context.Background()
	db := new(store.DB) // or boltstore.Open, or natsstore.Open
	scores := store.NewCollection[int](db, "scores")

	for _, team := range []string{"red", "blue"} {
		if err := scores.Add(ctx, team, 0); err != nil {
			log.Fatal(err)
		}
	}
	if err := scores.Update(ctx, "blue", func(n int) (int, error) { return n + 3, nil }); err != nil {
		log.Fatal(err)
	}
	fmt.Println(scores.Keys(ctx), scores.Get(ctx))
	// Output: [red blue] [0 3]
}

func ExamplePresence() {
	visit, leave := context.WithCancel(context.Background())
	defer leave()
	lobby := store.NewPresence[string](new(store.DB), "lobby")

	if err := lobby.Join(visit, "guest 1"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(lobby.Get(visit))
	// Output: [guest 1]
}

func ExampleDurable_Editable() {
	ctx, unmount := context.WithCancel(context.Background()) // in a component, setup's ctx
	defer unmount()
	stored := store.NewDurable(new(store.DB), "motto", "Hello")
	motto := stored.Editable(ctx) // for on.Bind(ctx, motto)
	history := store.NewHistory(20, motto)

	waitFor := func(want string) {
		if store.When(ctx, func(ctx context.Context) bool { return stored.Get(ctx) == want }) == nil {
			fmt.Println("stored:", want)
		}
	}
	motto.Set(ctx, "Onwards")
	waitFor("Onwards")
	history.Undo(ctx)
	waitFor("Hello")
	// Output:
	// stored: Onwards
	// stored: Hello
}
