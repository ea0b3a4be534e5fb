-- Generates as many tickets as the table "wanted" says, one every five minutes up to now. Most old ones are closed.
WITH RECURSIVE
  numbers(id, age, dice) AS (
    SELECT 1, count - 1, 20261 FROM wanted
    UNION ALL SELECT id + 1, age - 1, dice * 48271 % 2147483647 FROM numbers WHERE age > 0),
  topics(n, desk, thing) AS (VALUES
    (0, 'Accounts', 'Password reset'), (1, 'Accounts', 'Single sign-on'), (2, 'Accounts', 'Team invitation'),
    (3, 'Billing', 'Invoice download'), (4, 'Billing', 'Card payment'), (5, 'Billing', 'Refund request'), (6, 'Billing', 'Plan upgrade'),
    (7, 'Hardware', 'Label printer'), (8, 'Hardware', 'Barcode scanner'),
    (9, 'Network', 'Guest Wi-Fi'), (10, 'Network', 'VPN connection'), (11, 'Shipping', 'Parcel tracking')),
  faults(n, fault) AS (VALUES
    (0, 'times out'), (1, 'shows an error'), (2, 'is very slow'), (3, 'stops halfway'), (4, 'does nothing'), (5, 'fails'), (6, 'freezes')),
  cases(n, circumstance) AS (VALUES
    (0, 'since the update'), (1, 'every morning'), (2, 'in the warehouse'), (3, 'for new staff'), (4, 'at the front desk'))
INSERT INTO tickets (id, subject, desk, status, created)
SELECT id, thing || ' ' || fault || ' ' || circumstance, desk,
  CASE WHEN dice / 420 % 100 >= iif(age < 300, 80, 4) THEN 'Closed' WHEN dice / 42000 % 3 = 0 THEN 'Waiting' ELSE 'Open' END,
  unixepoch() - age * 300
FROM numbers
CROSS JOIN topics ON topics.n = dice % 12
CROSS JOIN faults ON faults.n = dice / 12 % 7
CROSS JOIN cases ON cases.n = dice / 84 % 5;

CREATE INDEX tickets_by_subject ON tickets (subject, id, desk, status);
CREATE INDEX tickets_by_assignee ON tickets (assignee, place);

-- The newest tickets are assigned, and have a first comment, which their assignees have not read.
UPDATE tickets
SET assignee = '["Day shift", "Night shift", "Field engineer", "Team lead"]' ->> (id % 4),
  steps = '[{"Text": "Reproduce the fault", "Done": true}, {"Text": "Tell the customer", "Done": false}]'
WHERE id > (SELECT count - 32 FROM wanted);

INSERT INTO comments (id, ticket, author, text, created)
SELECT id, id, 'Customer', subject || '. We have tried again twice, with the same result. Could you take a look?', created
FROM tickets WHERE id > (SELECT count - 12 FROM wanted);
