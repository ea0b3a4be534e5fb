-- The version of this layout. A later one needs a migration in openDatabase.
PRAGMA user_version = 1;

CREATE TABLE settings AS SELECT randomblob(32) AS secret;

-- Only a token's digest is stored, so a copy of this file signs nobody in.
CREATE TABLE sign_ins (digest BLOB PRIMARY KEY, agent TEXT NOT NULL, expires INTEGER NOT NULL);

CREATE TABLE tickets (
  id       INTEGER PRIMARY KEY,
  subject  TEXT NOT NULL COLLATE NOCASE,
  desk     TEXT NOT NULL,
  status   TEXT NOT NULL,
  assignee TEXT NOT NULL DEFAULT '',
  created  INTEGER NOT NULL,
  steps    TEXT NOT NULL DEFAULT '[]', -- the checklist, as JSON
  place    INTEGER NOT NULL DEFAULT 0, -- in the assignee's queue
  version  INTEGER NOT NULL DEFAULT 0  -- counts edits
);

-- A comment's id is its event's, so an event that is sent again after a crash adds nothing.
CREATE TABLE comments (
  id      TEXT PRIMARY KEY,
  ticket  INTEGER NOT NULL REFERENCES tickets,
  author  TEXT NOT NULL,
  text    TEXT NOT NULL,
  created INTEGER NOT NULL DEFAULT (unixepoch())
);
CREATE INDEX comments_by_ticket ON comments (ticket);

CREATE TABLE attachments (
  id      INTEGER PRIMARY KEY,
  comment TEXT NOT NULL REFERENCES comments,
  name    TEXT NOT NULL,
  content BLOB
);
CREATE INDEX attachments_by_comment ON attachments (comment);

CREATE TABLE stars (agent TEXT, ticket INTEGER REFERENCES tickets, PRIMARY KEY (agent, ticket));
CREATE TABLE unread (agent TEXT, ticket INTEGER REFERENCES tickets, PRIMARY KEY (agent, ticket));

-- A comment is unread for the ticket's assignee and for those who starred it, apart from its author.
CREATE TRIGGER notify AFTER INSERT ON comments BEGIN
  INSERT OR IGNORE INTO unread
  SELECT agent, new.ticket
  FROM (SELECT agent FROM stars WHERE ticket = new.ticket UNION SELECT assignee FROM tickets WHERE id = new.ticket)
  WHERE agent NOT IN ('', new.author);
END;

-- A ticket that is assigned or reopened goes to the end of its queue.
CREATE TRIGGER enqueue AFTER UPDATE OF assignee, status ON tickets
WHEN new.assignee != old.assignee OR old.status = 'Closed' BEGIN
  UPDATE tickets SET place = (SELECT max(place) + 1 FROM tickets WHERE assignee = new.assignee) WHERE id = new.id;
END;
