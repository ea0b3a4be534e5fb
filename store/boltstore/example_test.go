package boltstore_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
)

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	for range 2 {
		db, err := boltstore.Open(filepath.Join(dir, "app.db"))
		if err != nil {
			log.Fatal(err)
		}
		starts := store.NewDurable(db, "starts", 0)
		if err := starts.Update(ctx, func(n int) (int, error) { return n + 1, nil }); err != nil {
			log.Fatal(err)
		}
		fmt.Println("start", starts.Get(ctx))
		db.Close()
	}
	// Output:
	// start 1
	// start 2
}
