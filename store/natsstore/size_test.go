package natsstore

import (
	"testing"

	"github.com/nats-io/nats.go/jetstream"
)

func TestTheChosenSizeCountsReplicasAsTheAccountDoes(t *testing.T) {
	tier := jetstream.Tier{ReservedStore: 300 << 20, Limits: jetstream.AccountLimits{MaxStore: 900 << 20}}
	if got := sizeFor(&jetstream.AccountInfo{Tier: tier}, 3); got != 100<<20 {
		t.Errorf("with one limit for all copies: %d", got)
	}
	if got := sizeFor(&jetstream.AccountInfo{Tiers: map[string]jetstream.Tier{"R1": {}, "R3": tier}}, 3); got != 300<<20 {
		t.Errorf("with a tier for three replicas: %d", got)
	}
}
