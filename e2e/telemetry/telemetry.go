// Package telemetry is the OpenTelemetry example of docs/guides/deploy.md.
package telemetry

import (
	"context"
	"errors"

	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"

	"github.com/wirelet/wirelet/livewire"
)

// traced returns a server that gives each event a span.
func traced(tracer trace.Tracer) *livewire.Server {
	return livewire.New(livewire.Config{
		AroundEvent: func(ctx context.Context, tag string, run func(context.Context) error) error {
			// ctx has the values of the page's request, whose span ended long ago.
			ctx, span := tracer.Start(ctx, "event "+tag, trace.WithNewRoot(), trace.WithLinks(trace.LinkFromContext(ctx)))
			defer span.End()
			err := run(ctx)
			if err != nil {
				span.RecordError(err)
				span.SetStatus(codes.Error, "the handler failed")
			}
			return err
		},
	})
}

// measure reports a server's counters whenever the meter is read.
func measure(meter metric.Meter, live *livewire.Server) error {
	sessions, err1 := meter.Int64ObservableGauge("wirelet.sessions")
	events, err2 := meter.Int64ObservableCounter("wirelet.events")
	refusals, err3 := meter.Int64ObservableCounter("wirelet.refusals")
	sent, err4 := meter.Int64ObservableCounter("wirelet.sent", metric.WithUnit("By"))
	rendering, err5 := meter.Float64ObservableCounter("wirelet.render.time", metric.WithUnit("s"))
	_, err := meter.RegisterCallback(func(_ context.Context, o metric.Observer) error {
		stats := live.Stats()
		o.ObserveInt64(sessions, stats.Connected)
		o.ObserveInt64(events, stats.Events)
		o.ObserveInt64(refusals, stats.Refusals)
		o.ObserveInt64(sent, stats.BytesSent)
		o.ObserveFloat64(rendering, stats.RenderTime.Seconds())
		return nil
	}, sessions, events, refusals, sent, rendering)
	return errors.Join(err1, err2, err3, err4, err5, err)
}
