package store_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/wirelet/wirelet/store"
)

func Example() {
	ctx := context.Background()
	price, quantity := store.New(3), store.New(1)
	total := store.Computed(func(ctx context.Context) int { return price.Get(ctx) * quantity.Get(ctx) })

	news := make(chan string)
	stop := store.Watch(ctx, total.Get, func(_ context.Context, now, before int) {
		news <- fmt.Sprint("total went from ", before, " to ", now)
	})
	defer stop()

	quantity.Set(ctx, 4)
	fmt.Println(<-news)
	// Output: total went from 3 to 12
}

func ExampleAction() {
	checking, savings := store.New(100), store.New(0)
	save := func(ctx context.Context) error {
		savings.Update(ctx, func(n int) int { return n + 70 })
		checking.Update(ctx, func(n int) int { return n - 70 })
		if checking.Get(ctx) < 0 {
			return errors.New("not enough money")
		}
		return nil
	}
	for range 2 {
		err := store.Action(context.Background(), "save", save)
		fmt.Println(checking.Peek(), savings.Peek(), err)
	}
	// Output:
	// 30 70 <nil>
	// 30 70 not enough money
}

func ExampleGuard() {
	ctx := context.Background()
	title := store.New("Untitled", store.Guard(func(s string) (string, error) {
		if s = strings.TrimSpace(s); s == "" {
			return "", errors.New("a title is required")
		}
		return s, nil
	}))
	title.Set(ctx, "  Notes ")
	err := store.TrySet(ctx, title, " ")
	fmt.Printf("%q, %v\n", title.Peek(), err)
	// Output: "Notes", a title is required
}

func ExampleField() {
	type player struct {
		Track  string
		Volume int
	}
	state := store.New(player{Track: "Intro"})
	volume := store.Field(state, func(p *player) *int { return &p.Volume })
	volume.Set(context.Background(), 7)
	fmt.Println(state.Peek())
	// Output: {Intro 7}
}

func ExampleMap() {
	ctx := context.Background()
	var votes store.Map[string, int]
	for _, drink := range []string{"tea", "coffee", "tea"} {
		votes.Update(ctx, drink, func(n int, _ bool) int { return n + 1 })
	}
	for drink, n := range votes.All(ctx) {
		fmt.Println(drink, n)
	}
	// Output:
	// tea 2
	// coffee 1
}

func ExampleNewAsync() {
	ctx := context.Background()
	database := map[int]string{1: "first post", 2: "second post"}
	id := store.New(1)
	post := store.NewAsync(func(ctx context.Context) (string, error) { return database[id.Get(ctx)], nil })

	fmt.Println(post.Await(ctx))
	id.Set(ctx, 2)
	fmt.Printf("%+v\n", post.Get(ctx))
	fmt.Println(post.Await(ctx))
	// Output:
	// first post <nil>
	// {Value:first post HasValue:true Loading:true Err:<nil>}
	// second post <nil>
}

func ExampleHistory() {
	ctx := context.Background()
	var todos store.List[string]
	history := store.NewHistory(50, &todos)
	todos.Append(ctx, "shop")
	todos.Append(ctx, "cook")
	history.Undo(ctx)
	fmt.Println(todos.Peek(), history.CanRedo(ctx))
	// Output: [shop] true
}
