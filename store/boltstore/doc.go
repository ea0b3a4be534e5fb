// Package boltstore keeps durable state in one file, with bbolt. It suits an
// app that runs as one process; for several, use natsstore.
//
//	db, err := boltstore.Open("data/app.db")
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer db.Close()
//	visits := store.NewDurable(db, "visits", 0)
//
// A write returns once it is synced to disk. Writes may come from any
// goroutine, and those that arrive together share one sync.
package boltstore
