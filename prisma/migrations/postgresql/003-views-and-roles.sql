-- An account that is there already keeps the MH view, and its trash is not emptied until its owner says so.
-- The rows of a backup get the same from the columns' defaults.

ALTER TABLE "Account" ADD COLUMN "isMhView" BOOLEAN NOT NULL DEFAULT true;

ALTER TABLE "Mailbox" ADD COLUMN "roles" TEXT NOT NULL DEFAULT '{}';
ALTER TABLE "Mailbox" ADD COLUMN "renames" TEXT NOT NULL DEFAULT '[]';
ALTER TABLE "Mailbox" ADD COLUMN "trashDueAt" TIMESTAMP(3);
ALTER TABLE "Mailbox" ADD COLUMN "trashDirectory" TEXT;
CREATE INDEX "Mailbox_trashDueAt_idx" ON "Mailbox"("trashDueAt");
