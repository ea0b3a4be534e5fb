package wire

import "encoding/json"

// Protocol is the websocket subprotocol. Its number is the protocol's version.
const Protocol = ProtocolFamily + "1"

// ProtocolTrial is that of a socket with which a client on the HTTP transport sees whether one would work.
const ProtocolTrial = ProtocolFamily + "trial"

// A Fallback says when a page is to use the HTTP transport.
type Fallback int

// The fallbacks.
const (
	FallbackNever Fallback = iota
	FallbackIfNeeded
	FallbackAtOnce // the browser has needed it before
)

// ProtocolFamily starts the subprotocol of every version.
const ProtocolFamily = "wirelet."

// Page is the data-live-page attribute of a page's first root.
type Page struct {
	Session string `json:"session"`
	Build   string `json:"build"`
	// Policy sums up the headers that a document keeps for life, such as its content security policy.
	Policy string   `json:"policy,omitempty"`
	HTTP   Fallback `json:"http,omitempty"`
	User
	// Flash holds the sealed messages that the page was served with, for a server that has to mount it afresh.
	Flash string `json:"flash,omitempty"`
	// Follows is the number of the link that brought the page, if its session may take over that link's connection.
	Follows uint32 `json:"follows,omitempty"`
	// Link is that number if the page is part of the session that the link came from.
	// In a Hello, it says that the client shows that page and has not heard that the server knows.
	Link uint32 `json:"link,omitempty"`
	// Graft comes with Link. The attribute is then on an empty template element after each root, and the last one counts.
	Graft
}

// A Graft says how the page of a link fits into the one that is shown.
type Graft struct {
	// Stays lists the persistent instances, outer ones first.
	Stays []Stay `json:"stays,omitempty"`
	// Styles names the stylesheets that those instances use, and Held is their sealed state.
	Styles []string `json:"styles,omitempty"`
	Held   string   `json:"held,omitempty"`
}

// A Stay is a persistent instance that stays through a link.
type Stay struct {
	// Place is the id of the new node that keeps a place for it, and Host that of its element.
	Place uint32 `json:"place"`
	Host  uint32 `json:"host"`
	// Slots has, for each of its slots, the id of the template element that holds the new children, and the ids of the
	// comments that they go between. The last number is one for the slot with no name, and otherwise zero.
	Slots [][4]uint32 `json:"slots"`
}

// A User says whose a page is, to a server that never saw its session.
type User struct {
	// Owner shows whether the user has changed.
	Owner string `json:"owner"`
	// Since is when the session of a named user began, in Unix milliseconds. It shows whether EndSessions came later.
	Since int64 `json:"since,omitempty"`
}

// A Relation is how the user of an earlier page stands to the present one.
type Relation string

// The relations.
const (
	SameUser    Relation = "same"
	EndedUser   Relation = "ended"    // the same named user, whose sessions have been ended since
	OtherUser   Relation = "other"    // the present user has another name
	Stranger    Relation = "stranger" // the app has no Identity, and the credentials have changed
	UnknownUser Relation = ""         // the present user has no name, and may yet sign in as the earlier one
)

// Hello is the first message of every connection.
type Hello struct {
	Page
	// Patch is the last patch the client applied.
	Patch uint32 `json:"patch"`
	// Moved says that the page's URL is no longer the one it was mounted at, and is connecting to.
	Moved bool `json:"moved,omitempty"`
	// Kept is the last sealed state the client was given.
	Kept string `json:"kept,omitempty"`
	// Elements lists the published elements of a page that Wirelet did not render.
	Elements json.RawMessage `json:"elements,omitempty"`
	// Earlier lists the users of the tab's earlier pages that left events or text behind.
	Earlier []User `json:"earlier,omitempty"`
}

// A Notice is a server's message about the session itself. One of Session,
// Reload, Redirect, End and Retry is set.
type Notice struct {
	// Session welcomes the client, and is its token from now on.
	Session string `json:"session,omitempty"`
	// Secret shows that a Request comes from whoever was welcomed. It is sent with the welcome, or
	// later by itself, and only to a page that takes requests.
	Secret string `json:"secret,omitempty"`
	// Fresh says that the page was mounted afresh: patches and events count from one again.
	Fresh bool `json:"fresh,omitempty"`
	// Roots lists the tags of a fresh page's roots.
	Roots []string `json:"roots,omitempty"`
	// Stranger says that the page may have been another user's.
	Stranger bool `json:"stranger,omitempty"`
	// Ended says that the user's sessions have been ended since the page's last began.
	Ended bool `json:"ended,omitempty"`
	// Owner and Since are a fresh page's User.
	Owner string `json:"owner,omitempty"`
	Since int64  `json:"since,omitempty"`
	// Earlier answers Hello.Earlier.
	Earlier []Relation `json:"earlier,omitempty"`
	// Heartbeat is the longest the server stays silent, in milliseconds.
	Heartbeat int64 `json:"heartbeat,omitempty"`
	// Limit is the size of the largest message the server takes, in bytes.
	Limit int `json:"limit,omitempty"`
	// Development says that the server is in development mode.
	Development bool `json:"development,omitempty"`

	// Reload is ReloadBuild or ReloadUser.
	Reload   string `json:"reload,omitempty"`
	Redirect string `json:"redirect,omitempty"`
	// End says why the page will not be live again.
	End string `json:"end,omitempty"`
	// Retry says why the connection is closing. The client comes back, after Wait milliseconds if that is set.
	Retry string `json:"retry,omitempty"`
	Wait  int64  `json:"wait,omitempty"`
}

// The values of Retry that the client acts on.
const (
	// RetryMoved asks it to connect to the page's present URL, because the session is gone.
	RetryMoved = "moved"
	// RetryCheck asks it to connect again, so that authorisation is checked again.
	RetryCheck = "check"
	// RetryShutdown also says that no event has run but those acknowledged.
	RetryShutdown = "shutdown"
)

// Why a page is to reload. After ReloadUser, typed text is restored only if RequestProbe finds the same named user.
const (
	ReloadBuild = "build"
	ReloadUser  = "user"
)
