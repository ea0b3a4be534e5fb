package store

import "context"

// A guardedBackend turns a backend's panics into errors. Reloads, presence and
// broadcasts call it on goroutines where a panic would end the process.
type guardedBackend struct{ inner Backend }

func (g guardedBackend) Get(ctx context.Context, collection, key string) (_ Record, err error) {
	defer catchBackend(&err)
	return g.inner.Get(ctx, collection, key)
}

func (g guardedBackend) List(ctx context.Context, collection string) (_ []Record, err error) {
	defer catchBackend(&err)
	return g.inner.List(ctx, collection)
}

func (g guardedBackend) Swap(ctx context.Context, r Record) (_ uint64, err error) {
	defer catchBackend(&err)
	return g.inner.Swap(ctx, r)
}

func (g guardedBackend) Ping(ctx context.Context) (err error) {
	defer catchBackend(&err)
	if own, ok := g.inner.(interface{ Ping(context.Context) error }); ok {
		return own.Ping(ctx)
	}
	_, err = g.inner.Get(ctx, "ping", "") // no app's collection has this name
	return err
}

func (g guardedBackend) Close() (err error) {
	defer catchBackend(&err)
	return g.inner.Close()
}

func catchBackend(err *error) {
	if p := recover(); p != nil {
		*err = caught(p, "the backend")
	}
}
