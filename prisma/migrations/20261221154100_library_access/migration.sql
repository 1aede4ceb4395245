ALTER TABLE "instance" ADD COLUMN "library_open" BOOLEAN NOT NULL DEFAULT true;
