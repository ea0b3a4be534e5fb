package engine

import "github.com/wirelet/wirelet/internal/fragment"

// A Targeted is a Handler whose control stands for one thing. A control with another
// target is another control: the client keeps neither it nor what is being typed into it.
type Targeted interface {
	Handler
	Target() fragment.Target
}

func targetOf(h Handler) fragment.Target {
	if targeted, is := h.(Targeted); is {
		return targeted.Target()
	}
	return fragment.Target{}
}

// targets is a render's output as [fragment.Targets].
type targets renderOutput

func (t *targets) Old(mark int) fragment.Target { return targetOf(t.replaced.at(mark)) }

func (t *targets) New(mark int) fragment.Target {
	if mark >= len(t.handlers) { // the markup was kept from an earlier render
		return fragment.Target{}
	}
	return targetOf(t.handlers[mark])
}

// IdentityOf returns a number that is the same for observables that hold or write the same, or zero if it cannot tell.
func IdentityOf(observable any) uint64 { return storeAccess.Identity(observable) }

// A Lasting observable is a pointer that only setup can make, so its address is its identity.
type Lasting interface{ MadeInSetup(*Page) }
