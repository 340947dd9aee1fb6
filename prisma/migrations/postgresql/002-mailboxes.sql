-- Each account's tree, addresses and the rows about its mail go to a mailbox of its own. That takes the account's id,
-- which names its index and its tree, and under which its passwords are encrypted.
-- apps/server/src/platform/database/upgrade-rows.ts does the same to the rows of a backup.

CREATE TABLE "Mailbox" (
    "id" TEXT NOT NULL,
    "profile" TEXT NOT NULL,
    "home" TEXT NOT NULL,
    "agentSocket" TEXT,
    "agentUid" INTEGER,
    "quotaMegabytes" INTEGER,
    "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Mailbox_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Membership" (
    "accountId" TEXT NOT NULL,
    "mailboxId" TEXT NOT NULL,
    "role" TEXT NOT NULL,

    CONSTRAINT "Membership_pkey" PRIMARY KEY ("accountId","mailboxId")
);

CREATE TABLE "Address" (
    "address" TEXT NOT NULL,
    "mailboxId" TEXT,
    "position" INTEGER NOT NULL,

    CONSTRAINT "Address_pkey" PRIMARY KEY ("address")
);

CREATE TABLE "Destination" (
    "address" TEXT NOT NULL,
    "target" TEXT NOT NULL,

    CONSTRAINT "Destination_pkey" PRIMARY KEY ("address","target")
);

INSERT INTO "Mailbox" ("id", "profile", "home", "quotaMegabytes", "createdAt")
    SELECT "id", "profile", "home", "quotaMegabytes", "createdAt" FROM "Account";
INSERT INTO "Membership" ("accountId", "mailboxId", "role") SELECT "id", "id", 'member' FROM "Account";
INSERT INTO "Address" ("address", "mailboxId", "position") SELECT "address", "id", 0 FROM "Account";

-- Nothing kept two admins from giving out one address at the same moment. A main address wins, and then the older account.
INSERT INTO "Address" ("address", "mailboxId", "position")
    SELECT "extra"."address", "id", "extra"."position"
    FROM "Account", unnest(string_to_array("extraAddresses", ' ')) WITH ORDINALITY AS "extra" ("address", "position")
    WHERE "extra"."address" != '' ORDER BY "createdAt", "id", "extra"."position"
    ON CONFLICT DO NOTHING;

ALTER TABLE "Account" ADD COLUMN "mailboxId" TEXT;
UPDATE "Account" SET "mailboxId" = "id";
ALTER TABLE "Account" ALTER COLUMN "mailboxId" SET NOT NULL,
    DROP COLUMN "extraAddresses", DROP COLUMN "home", DROP COLUMN "profile", DROP COLUMN "quotaMegabytes";

ALTER TABLE "Operation" DROP CONSTRAINT "Operation_accountId_fkey";
ALTER TABLE "Operation" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "Identity" DROP CONSTRAINT "Identity_accountId_fkey";
ALTER TABLE "Identity" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "DeliveryNotice" DROP CONSTRAINT "DeliveryNotice_accountId_fkey";
ALTER TABLE "DeliveryNotice" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "Arrivals" DROP CONSTRAINT "Arrivals_accountId_fkey";
ALTER TABLE "Arrivals" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "DraftOrigin" DROP CONSTRAINT "DraftOrigin_accountId_fkey";
ALTER TABLE "DraftOrigin" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "Snooze" DROP CONSTRAINT "Snooze_accountId_fkey";
ALTER TABLE "Snooze" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "Redistribution" DROP CONSTRAINT "Redistribution_accountId_fkey";
ALTER TABLE "Redistribution" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "FetchSource" DROP CONSTRAINT "FetchSource_accountId_fkey";
ALTER TABLE "FetchSource" RENAME COLUMN "accountId" TO "mailboxId";
ALTER TABLE "OutboxEntry" DROP CONSTRAINT "OutboxEntry_accountId_fkey";
ALTER TABLE "OutboxEntry" RENAME COLUMN "accountId" TO "mailboxId";

ALTER TABLE "OutboxEntry" ADD COLUMN "senderId" TEXT;
UPDATE "OutboxEntry" SET "senderId" = "mailboxId";

CREATE INDEX "Membership_mailboxId_idx" ON "Membership"("mailboxId");
CREATE INDEX "Address_mailboxId_idx" ON "Address"("mailboxId");
CREATE UNIQUE INDEX "Account_mailboxId_key" ON "Account"("mailboxId");
CREATE INDEX "OutboxEntry_senderId_createdAt_idx" ON "OutboxEntry"("senderId", "createdAt");

ALTER TABLE "Account" ADD CONSTRAINT "Account_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "Membership" ADD CONSTRAINT "Membership_accountId_fkey" FOREIGN KEY ("accountId") REFERENCES "Account"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Membership" ADD CONSTRAINT "Membership_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Address" ADD CONSTRAINT "Address_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Destination" ADD CONSTRAINT "Destination_address_fkey" FOREIGN KEY ("address") REFERENCES "Address"("address") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Operation" ADD CONSTRAINT "Operation_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Identity" ADD CONSTRAINT "Identity_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "DeliveryNotice" ADD CONSTRAINT "DeliveryNotice_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Arrivals" ADD CONSTRAINT "Arrivals_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "DraftOrigin" ADD CONSTRAINT "DraftOrigin_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Snooze" ADD CONSTRAINT "Snooze_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Redistribution" ADD CONSTRAINT "Redistribution_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "FetchSource" ADD CONSTRAINT "FetchSource_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "OutboxEntry" ADD CONSTRAINT "OutboxEntry_mailboxId_fkey" FOREIGN KEY ("mailboxId") REFERENCES "Mailbox"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "OutboxEntry" ADD CONSTRAINT "OutboxEntry_senderId_fkey" FOREIGN KEY ("senderId") REFERENCES "Account"("id") ON DELETE SET NULL ON UPDATE CASCADE;
