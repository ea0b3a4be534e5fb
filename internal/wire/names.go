package wire

// This file holds every name that the server and the client must spell alike.
// Each kind of name is a struct, so that a bare string does not compile in its
// place. A new name also goes into the list of its kind, so that tests can
// check the client and livetest against it.

// A Module is a part of the client that is loaded when a page needs it.
type Module struct{ name string }

// String is the module's name on the wire.
func (m Module) String() string { return m.name }

// The client's modules.
var (
	ModuleNav         = Module{"nav"}
	ModulePage        = Module{"page"}
	ModuleHead        = Module{"head"}
	ModuleHTTP        = Module{"http"}
	ModuleDOM         = Module{"dom"}
	ModuleForm        = Module{"form"}
	ModuleEmbed       = Module{"embed"}
	ModuleStyles      = Module{"styles"}
	ModuleInput       = Module{"input"}
	ModuleElements    = Module{"elements"}
	ModuleInstant     = Module{"instant"}
	ModuleMove        = Module{"move"}
	ModuleMerge       = Module{"merge"}
	ModulePending     = Module{"pending"}
	ModuleVisible     = Module{"visible"}
	ModuleVirtual     = Module{"virtual"}
	ModuleZone        = Module{"zone"}
	ModuleDevelopment = Module{"development"}
	ModuleInspector   = Module{"inspector"}
)

// Modules lists every Module.
var Modules = []Module{
	ModuleNav, ModulePage, ModuleDOM, ModuleForm, ModuleEmbed, ModuleStyles, ModuleElements, ModuleMove,
	ModuleInput, ModuleMerge, ModulePending, ModuleVisible, ModuleDevelopment, ModuleInspector,
	ModuleZone, ModuleHead, ModuleInstant, ModuleVirtual, ModuleHTTP,
}

// A Command is a function of a Module that the server calls, with OpCall or OpPrepare.
type Command struct {
	Module   Module
	Function string
}

// String is the module and the function, as in "nav.push".
func (c Command) String() string { return c.Module.name + "." + c.Function }

// The commands.
var (
	NavVisit   = Command{ModulePage, "visit"}
	NavLoad    = Command{ModulePage, "load"}
	NavPush    = Command{ModuleNav, "push"}
	NavReplace = Command{ModuleNav, "replace"}
	NavTitle   = Command{ModuleHead, "title"}
	NavHead    = Command{ModuleHead, "tags"}
	NavFlash   = Command{ModulePage, "flash"}
	NavJoined  = Command{ModulePage, "joined"}
	NavReady   = Command{ModulePage, "ready"}
	NavCookie  = Command{ModulePage, "cookie"}

	DOMRun        = Command{ModuleDOM, "run"}
	DOMEmit       = Command{ModuleDOM, "emit"}
	DOMWatch      = Command{ModuleDOM, "watch"}
	DOMConnect    = Command{ModuleDOM, "connect"}
	DOMDisconnect = Command{ModuleDOM, "disconnect"}
	DOMCall       = Command{ModuleDOM, "call"}
	DOMAnswer     = Command{ModuleDOM, "answer"}

	FormFocus  = Command{ModuleForm, "focus"}
	FormClear  = Command{ModuleForm, "clear"}
	FormNotify = Command{ModuleForm, "notify"}
	FormSend   = Command{ModuleForm, "send"}
	FormForget = Command{ModuleForm, "forget"}

	EmbedRefuse = Command{ModuleEmbed, "refuse"}

	StylesDefine = Command{ModuleStyles, "define"}

	PendingHold    = Command{ModulePending, "hold"}
	PendingRelease = Command{ModulePending, "release"}

	ZoneWatch    = Command{ModuleZone, "watch"}
	ZoneRemember = Command{ModuleZone, "remember"}
)

// Commands lists every Command.
var Commands = []Command{
	NavVisit, NavLoad, NavPush, NavReplace, NavTitle, NavCookie, NavHead, NavFlash, NavJoined, NavReady,
	DOMRun, DOMEmit, DOMWatch, DOMConnect, DOMDisconnect, DOMCall, DOMAnswer,
	FormFocus, FormClear, FormNotify, FormSend, FormForget,
	EmbedRefuse,
	StylesDefine,
	PendingHold, PendingRelease,
	ZoneWatch, ZoneRemember,
}

// A Channel names the client's events that are about the whole page, not about one node.
type Channel struct{ name string }

// String is the channel's name on the wire.
func (c Channel) String() string { return c.name }

// The channels.
var (
	ChannelURL      = Channel{"url"}      // the browser's URL has changed
	ChannelWindow   = Channel{"window"}   // the window's size or state has changed
	ChannelZone     = Channel{"zone"}     // the browser's time zone is not the one that the server has
	ChannelDOM      = Channel{"dom"}      // a component's own browser code calls or answers
	ChannelUpload   = Channel{"upload"}   // the client has given up on an upload
	ChannelElements = Channel{"elements"} // the published elements of a page have changed
	ChannelTravel   = Channel{"travel"}   // the inspector steps through its timeline
	ChannelRefresh  = Channel{"refresh"}  // a template's text was edited, in development mode

	// ChannelSettle is livetest's, and no browser uses it. Nothing listens on it,
	// but like any event it is answered with all that has changed.
	ChannelSettle = Channel{"settle"}
)

// Channels lists every Channel that the browser's client uses, so not ChannelSettle.
var Channels = []Channel{
	ChannelURL, ChannelWindow, ChannelDOM, ChannelUpload, ChannelElements, ChannelTravel, ChannelRefresh,
	ChannelZone,
}

// A Request names an HTTP request that the client sends to the page's URL, beside its socket.
type Request struct{ name string }

// String is the request's name, which is the value of HeaderRequest.
func (r Request) String() string { return r.name }

// The requests.
var (
	RequestProbe   = Request{"probe"}   // asks whether the app's middleware still admits the browser, and as the owner in HeaderTicket
	RequestCookie  = Request{"cookie"}  // trades HeaderTicket for a cookie
	RequestUpload  = Request{"upload"}  // carries a part of a file
	RequestInspect = Request{"inspect"} // asks for the inspector's report
	RequestLeave   = Request{"leave"}   // ends the session of a page that goes with its socket closed

	RequestOpen = Request{"open"} // opens a channel of the HTTP transport
	RequestPoll = Request{"poll"} // waits for the messages of the channel in HeaderTicket
	RequestSend = Request{"send"} // brings it messages
)

// Requests lists every Request.
var Requests = []Request{RequestProbe, RequestCookie, RequestUpload, RequestInspect, RequestLeave, RequestOpen, RequestPoll, RequestSend}

// Wirelet's HTTP headers.
const (
	HeaderRequest = "Wirelet-Request" // the name of a Request
	HeaderSession = "Wirelet-Session" // the session that a Request is for
	HeaderSecret  = "Wirelet-Secret"  // from that session's welcome
	HeaderTicket  = "Wirelet-Ticket"  // a sealed cookie, or a page's stamp of its owner
	HeaderUpload  = "Wirelet-Upload"  // the id of a file
	HeaderOffset  = "Wirelet-Offset"  // where in the file the body belongs
	HeaderBuild   = "Wirelet-Build"   // on a page's response, the build that rendered it
	HeaderLink    = "Wirelet-Link"    // on the request for the page that a link leads to: its number, and the session that it may join
	HeaderKept    = "Wirelet-Kept"    // on the response to that, the ticket under which the server keeps it
)

// CookieLink brings HeaderKept's ticket to the full load that follows a link's request.
const CookieLink = "wirelet-link"

// CookieZone holds the name of the browser's time zone.
const CookieZone = "wirelet-zone"

// CookieFlash holds sealed messages for the next page that is shown.
const CookieFlash = "wirelet-flash"

// CookieHTTP says that a browser has needed the HTTP transport, and tells its polls from others'.
const CookieHTTP = "wirelet-http"

// Cookies lists Wirelet's own cookies. None of them says who the user is, so none counts as a credential.
// It is a list and not a prefix, since an app may have given its own session cookie any name.
var Cookies = []string{CookieLink, CookieZone, CookieFlash, CookieHTTP}
