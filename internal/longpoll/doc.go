// Package longpoll carries a session's messages over plain HTTP: long polls down, numbered POSTs up.
// Every response is whole, so a proxy may buffer it. See "The HTTP transport" in docs/reference/protocol.md.
//
// It repeats nothing. A request that fails is a cut, and the session resumes as it does after a socket's.
package longpoll
