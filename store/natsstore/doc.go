// Package natsstore keeps durable state in a NATS JetStream key-value bucket,
// so that several processes share it, with presence and broadcasts. It needs
// NATS 2.11 or later, and 2.11.2 for presence.
//
//	db, err := natsstore.Open(ctx, "nats://localhost:4222", natsstore.Config{Bucket: "todo"})
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer db.Close()
//	visits := store.NewDurable(db, "visits", 0)
//
// The DB is safe from any goroutine. It reconnects for as long as it is open,
// and then catches up with what the other processes wrote.
//
// A write returns once JetStream has acknowledged it. By default a NATS server
// syncs to disk only every two minutes: to survive a power cut, run three
// servers or set sync_interval to "always".
package natsstore
