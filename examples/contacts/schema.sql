CREATE TABLE contacts (
	id        INTEGER PRIMARY KEY,
	name      TEXT NOT NULL,
	email     TEXT NOT NULL UNIQUE COLLATE NOCASE,
	extension INTEGER,
	notes     TEXT NOT NULL DEFAULT '',
	version   INTEGER NOT NULL DEFAULT 1,
	editor    TEXT NOT NULL DEFAULT '',
	photo     BLOB
);

CREATE TABLE sessions (
	digest  BLOB PRIMARY KEY,
	user    TEXT NOT NULL,
	expires INTEGER NOT NULL
);

INSERT INTO contacts (name, email, extension)
SELECT value, lower(replace(value, ' ', '.')) || '@example.com', 200 + 7 * key
FROM json_each('[
	"Accounts Payable", "Accounts Receivable", "Archive", "Bike Store", "Cafeteria", "Customer Support",
	"Design Studio", "Facilities", "First Aid Room", "Front Desk", "Help Desk", "Legal", "Library",
	"Loading Dock", "Lost and Found", "Mail Room", "Payroll", "Press Office", "Print Shop", "Recruiting",
	"Security Desk", "Travel Desk", "Workshop"
]');

PRAGMA user_version = 1;
