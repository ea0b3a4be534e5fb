package natsstore_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/natsstore"
)

// Every process that runs this adds to the same count. It needs a server:
// nats-server -js.
func Example() {
	ctx := context.Background()
	db, err := natsstore.Open(ctx, "nats://localhost:4222", natsstore.Config{Bucket: "example"})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	starts := store.NewDurable(db, "starts", 0)
	if err := starts.Update(ctx, func(n int) (int, error) { return n + 1, nil }); err != nil {
		log.Fatal(err)
	}
	fmt.Println("start", starts.Get(ctx))
}
