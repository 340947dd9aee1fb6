-- Each account's tree, addresses and the rows about its mail go to a mailbox of its own. That takes the account's id,
-- which names its index and its tree, and under which its passwords are encrypted.
-- apps/server/src/platform/database/upgrade-rows.ts does the same to the rows of a backup.

CREATE TABLE "Mailbox" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "profile" TEXT NOT NULL,
    "home" TEXT NOT NULL,
    "agentSocket" TEXT,
    "agentUid" INTEGER,
    "quotaMegabytes" INTEGER,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE "Membership" (
    "accountId" TEXT NOT NULL,
    "mailboxId" TEXT NOT NULL,
    "role" TEXT NOT NULL,

    PRIMARY KEY ("accountId", "mailboxId"),
    CONSTRAINT "Membership_accountId_fkey" FOREIGN KEY ("accountId") REFERENCES "Account" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "Membership_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "Address" (
    "address" TEXT NOT NULL PRIMARY KEY,
    "mailboxId" TEXT,
    "position" INTEGER NOT NULL,
    CONSTRAINT "Address_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "Destination" (
    "address" TEXT NOT NULL,
    "target" TEXT NOT NULL,

    PRIMARY KEY ("address", "target"),
    CONSTRAINT "Destination_address_fkey" FOREIGN KEY ("address") REFERENCES "Address" ("address") ON DELETE CASCADE ON UPDATE CASCADE
);

INSERT INTO "Mailbox" ("id", "profile", "home", "quotaMegabytes", "createdAt")
    SELECT "id", "profile", "home", "quotaMegabytes", "createdAt" FROM "Account";
INSERT INTO "Membership" ("accountId", "mailboxId", "role") SELECT "id", "id", 'member' FROM "Account";
INSERT INTO "Address" ("address", "mailboxId", "position") SELECT "address", "id", 0 FROM "Account";

-- Nothing kept two admins from giving out one address at the same moment. A main address wins, and then the older account.
WITH RECURSIVE "extra" ("id", "createdAt", "position", "address", "rest") AS (
    SELECT "id", "createdAt", 0, '', "extraAddresses" || ' ' FROM "Account"
    UNION ALL
    SELECT "id", "createdAt", "position" + 1, substr("rest", 1, instr("rest", ' ') - 1), substr("rest", instr("rest", ' ') + 1)
    FROM "extra" WHERE "rest" != ''
)
INSERT OR IGNORE INTO "Address" ("address", "mailboxId", "position")
    SELECT "address", "id", "position" FROM "extra" WHERE "address" != '' ORDER BY "createdAt", "id", "position";

CREATE TABLE "new_Account" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "address" TEXT NOT NULL,
    "mailboxId" TEXT NOT NULL,
    "recoveryAddress" TEXT,
    "passwordHash" TEXT,
    "totpSecret" TEXT,
    "totpStep" INTEGER NOT NULL DEFAULT 0,
    "ssoSubject" TEXT,
    "isAdmin" BOOLEAN NOT NULL,
    "isDisabled" BOOLEAN NOT NULL DEFAULT false,
    "sendLimit" INTEGER,
    "undoSeconds" INTEGER NOT NULL DEFAULT 10,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "Account_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE RESTRICT ON UPDATE CASCADE
);
INSERT INTO "new_Account" ("mailboxId", "address", "createdAt", "id", "isAdmin", "isDisabled", "passwordHash", "recoveryAddress", "sendLimit", "ssoSubject", "totpSecret", "totpStep", "undoSeconds")
    SELECT "id", "address", "createdAt", "id", "isAdmin", "isDisabled", "passwordHash", "recoveryAddress", "sendLimit", "ssoSubject", "totpSecret", "totpStep", "undoSeconds" FROM "Account";
DROP TABLE "Account";
ALTER TABLE "new_Account" RENAME TO "Account";
CREATE UNIQUE INDEX "Account_address_key" ON "Account"("address");
CREATE UNIQUE INDEX "Account_mailboxId_key" ON "Account"("mailboxId");
CREATE UNIQUE INDEX "Account_ssoSubject_key" ON "Account"("ssoSubject");

CREATE TABLE "new_Operation" (
    "mailboxId" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "outcome" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,

    PRIMARY KEY ("mailboxId", "id"),
    CONSTRAINT "Operation_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_Operation" ("mailboxId", "createdAt", "id", "outcome")
    SELECT "accountId", "createdAt", "id", "outcome" FROM "Operation";
DROP TABLE "Operation";
ALTER TABLE "new_Operation" RENAME TO "Operation";

CREATE TABLE "new_Identity" (
    "mailboxId" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "address" TEXT NOT NULL,
    "signature" TEXT NOT NULL,

    PRIMARY KEY ("mailboxId", "position"),
    CONSTRAINT "Identity_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_Identity" ("mailboxId", "address", "name", "position", "signature")
    SELECT "accountId", "address", "name", "position", "signature" FROM "Identity";
DROP TABLE "Identity";
ALTER TABLE "new_Identity" RENAME TO "Identity";

CREATE TABLE "new_DeliveryNotice" (
    "mailboxId" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "text" TEXT NOT NULL,
    "count" INTEGER NOT NULL DEFAULT 1,
    "at" DATETIME NOT NULL,

    PRIMARY KEY ("mailboxId", "id"),
    CONSTRAINT "DeliveryNotice_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_DeliveryNotice" ("mailboxId", "at", "count", "id", "text")
    SELECT "accountId", "at", "count", "id", "text" FROM "DeliveryNotice";
DROP TABLE "DeliveryNotice";
ALTER TABLE "new_DeliveryNotice" RENAME TO "DeliveryNotice";

CREATE TABLE "new_Arrivals" (
    "mailboxId" TEXT NOT NULL PRIMARY KEY,
    "total" INTEGER NOT NULL,
    "last" TEXT NOT NULL,
    CONSTRAINT "Arrivals_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_Arrivals" ("mailboxId", "last", "total")
    SELECT "accountId", "last", "total" FROM "Arrivals";
DROP TABLE "Arrivals";
ALTER TABLE "new_Arrivals" RENAME TO "Arrivals";

CREATE TABLE "new_DraftOrigin" (
    "mailboxId" TEXT NOT NULL,
    "version" TEXT NOT NULL,
    "origin" TEXT NOT NULL,
    "savedAt" DATETIME NOT NULL,

    PRIMARY KEY ("mailboxId", "version"),
    CONSTRAINT "DraftOrigin_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_DraftOrigin" ("mailboxId", "origin", "savedAt", "version")
    SELECT "accountId", "origin", "savedAt", "version" FROM "DraftOrigin";
DROP TABLE "DraftOrigin";
ALTER TABLE "new_DraftOrigin" RENAME TO "DraftOrigin";

CREATE TABLE "new_Snooze" (
    "mailboxId" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "epoch" TEXT,
    "folder" TEXT NOT NULL,
    "origin" TEXT NOT NULL,
    "dueAt" DATETIME NOT NULL,
    "claim" TEXT,

    PRIMARY KEY ("mailboxId", "key"),
    CONSTRAINT "Snooze_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_Snooze" ("mailboxId", "claim", "dueAt", "epoch", "folder", "key", "origin")
    SELECT "accountId", "claim", "dueAt", "epoch", "folder", "key", "origin" FROM "Snooze";
DROP TABLE "Snooze";
ALTER TABLE "new_Snooze" RENAME TO "Snooze";
CREATE INDEX "Snooze_dueAt_idx" ON "Snooze"("dueAt");

CREATE TABLE "new_Redistribution" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "mailboxId" TEXT NOT NULL,
    "addresses" TEXT NOT NULL,
    "waiting" TEXT NOT NULL DEFAULT '',
    "isKept" BOOLEAN NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "dueAt" DATETIME NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "Redistribution_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_Redistribution" ("mailboxId", "addresses", "attempts", "createdAt", "dueAt", "id", "isKept", "waiting")
    SELECT "accountId", "addresses", "attempts", "createdAt", "dueAt", "id", "isKept", "waiting" FROM "Redistribution";
DROP TABLE "Redistribution";
ALTER TABLE "new_Redistribution" RENAME TO "Redistribution";
CREATE INDEX "Redistribution_dueAt_idx" ON "Redistribution"("dueAt");

CREATE TABLE "new_FetchSource" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "mailboxId" TEXT NOT NULL,
    "protocol" TEXT NOT NULL,
    "host" TEXT NOT NULL,
    "port" INTEGER NOT NULL,
    "security" TEXT NOT NULL,
    "user" TEXT NOT NULL,
    "password" TEXT NOT NULL,
    "removes" BOOLEAN NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "holder" TEXT,
    "dueAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "checkedAt" DATETIME,
    "problem" TEXT,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "FetchSource_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);
INSERT INTO "new_FetchSource" ("mailboxId", "checkedAt", "createdAt", "dueAt", "holder", "host", "id", "password", "port", "problem", "protocol", "removes", "revision", "security", "user")
    SELECT "accountId", "checkedAt", "createdAt", "dueAt", "holder", "host", "id", "password", "port", "problem", "protocol", "removes", "revision", "security", "user" FROM "FetchSource";
DROP TABLE "FetchSource";
ALTER TABLE "new_FetchSource" RENAME TO "FetchSource";
CREATE INDEX "FetchSource_dueAt_idx" ON "FetchSource"("dueAt");

CREATE TABLE "new_OutboxEntry" (
    "mailboxId" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "senderId" TEXT,
    "state" TEXT NOT NULL,
    "draft" TEXT NOT NULL,
    "textDigest" TEXT NOT NULL,
    "origin" TEXT,
    "subject" TEXT NOT NULL,
    "recipients" TEXT NOT NULL,
    "problem" TEXT,
    "messageId" TEXT NOT NULL,
    "date" DATETIME,
    "isFiled" BOOLEAN NOT NULL DEFAULT false,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "holder" TEXT,
    "leaseEnd" DATETIME,
    "dueAt" DATETIME NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" DATETIME NOT NULL,

    PRIMARY KEY ("mailboxId", "id"),
    CONSTRAINT "OutboxEntry_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "OutboxEntry_senderId_fkey" FOREIGN KEY ("senderId") REFERENCES "Account" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);
INSERT INTO "new_OutboxEntry" ("mailboxId", "senderId", "attempts", "createdAt", "date", "draft", "dueAt", "holder", "id", "isFiled", "leaseEnd", "messageId", "origin", "problem", "recipients", "state", "subject", "textDigest", "updatedAt")
    SELECT "accountId", "accountId", "attempts", "createdAt", "date", "draft", "dueAt", "holder", "id", "isFiled", "leaseEnd", "messageId", "origin", "problem", "recipients", "state", "subject", "textDigest", "updatedAt" FROM "OutboxEntry";
DROP TABLE "OutboxEntry";
ALTER TABLE "new_OutboxEntry" RENAME TO "OutboxEntry";
CREATE INDEX "OutboxEntry_state_dueAt_idx" ON "OutboxEntry"("state", "dueAt");
CREATE INDEX "OutboxEntry_senderId_createdAt_idx" ON "OutboxEntry"("senderId", "createdAt");

CREATE INDEX "Membership_mailboxId_idx" ON "Membership"("mailboxId");

CREATE INDEX "Address_mailboxId_idx" ON "Address"("mailboxId");
