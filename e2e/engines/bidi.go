package engines

import (
	"encoding/json"
	"fmt"
	"sync"
	"time"

	"github.com/gorilla/websocket"
)

// A bidi is a connection that speaks WebDriver BiDi. It is safe for use from any goroutine.
type bidi struct {
	socket *websocket.Conn
	ended  chan struct{}

	mu      sync.Mutex
	sent    int
	waiting map[int]chan bidiMessage
	hear    func(method string, params json.RawMessage)
}

type bidiMessage struct {
	ID                     int
	Method, Error, Message string
	Params, Result         json.RawMessage
}

func dialBiDi(address string) (*bidi, error) {
	socket, response, err := new(websocket.Dialer).Dial(address, nil)
	if err != nil {
		return nil, err
	}
	response.Body.Close()
	b := &bidi{socket: socket, ended: make(chan struct{}), waiting: map[int]chan bidiMessage{}}
	go b.read()
	return b, nil
}

// listen has hear called with each event, before any later answer is delivered. It must not wait for one.
func (b *bidi) listen(hear func(method string, params json.RawMessage)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.hear = hear
}

func (b *bidi) read() {
	defer close(b.ended)
	defer b.socket.Close()
	for {
		var message bidiMessage
		if b.socket.ReadJSON(&message) != nil {
			return
		}
		b.mu.Lock()
		answer, hear := b.waiting[message.ID], b.hear
		delete(b.waiting, message.ID)
		b.mu.Unlock()
		if answer != nil {
			answer <- message
		} else if message.Method != "" && hear != nil {
			hear(message.Method, message.Params)
		}
	}
}

// call sends a command, and decodes its result unless result is nil.
func (b *bidi) call(timeout time.Duration, method string, params object, result any) error {
	answer := make(chan bidiMessage, 1)
	b.mu.Lock()
	b.sent++
	b.waiting[b.sent] = answer
	err := b.socket.WriteJSON(object{"id": b.sent, "method": method, "params": params})
	b.mu.Unlock()
	if err != nil {
		return fmt.Errorf("%s: %w", method, err)
	}
	select {
	case message := <-answer:
		if message.Error != "" {
			return fmt.Errorf("%s: %s: %s", method, message.Error, message.Message)
		}
		if result == nil {
			return nil
		}
		return json.Unmarshal(message.Result, result)
	case <-b.ended:
		return fmt.Errorf("%s: the browser has gone", method)
	case <-time.After(timeout):
		return fmt.Errorf("%s: no answer after %v", method, timeout)
	}
}
