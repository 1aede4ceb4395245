-- CreateEnum
CREATE TYPE "download_kind" AS ENUM ('archive', 'pack', 'copy', 'upload');

-- CreateEnum
CREATE TYPE "download_state" AS ENUM ('receiving', 'queued', 'running', 'paused', 'done', 'failed', 'cancelled');

-- CreateEnum
CREATE TYPE "download_priority" AS ENUM ('low', 'normal', 'high');

-- CreateTable
CREATE TABLE "catalogues" (
    "id" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "entries" JSONB NOT NULL DEFAULT '[]',
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "catalogues_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "downloads" (
    "id" TEXT NOT NULL,
    "turn" SERIAL NOT NULL,
    "kind" "download_kind" NOT NULL,
    "state" "download_state" NOT NULL DEFAULT 'queued',
    "priority" "download_priority" NOT NULL DEFAULT 'normal',
    "name" TEXT NOT NULL,
    "claim" TEXT,
    "title" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "fingerprint" TEXT,
    "pack" JSONB,
    "size_bytes" BIGINT,
    "done_bytes" BIGINT NOT NULL DEFAULT 0,
    "progress" JSONB,
    "error" TEXT,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "retry_at" TIMESTAMPTZ(3),
    "listed" BOOLEAN NOT NULL DEFAULT true,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "downloads_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "placed_archives" (
    "name" TEXT NOT NULL,
    "origin" "download_kind" NOT NULL,
    "stamp" TEXT NOT NULL,
    "kept" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "placed_archives_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "subscriptions" (
    "id" TEXT NOT NULL,
    "catalogue_id" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "flavour" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "keep_months" INTEGER NOT NULL,
    "keep_days" INTEGER NOT NULL,
    "last_queued" TEXT,
    "checked_at" TIMESTAMPTZ(3),
    "error" TEXT,

    CONSTRAINT "subscriptions_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "held_editions" (
    "name" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "tentative" BOOLEAN NOT NULL,

    CONSTRAINT "held_editions_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "edition_comparisons" (
    "to_name" TEXT NOT NULL,
    "from_name" TEXT NOT NULL,
    "pending" BOOLEAN NOT NULL DEFAULT true,
    "counts" JSONB,
    "error" TEXT,

    CONSTRAINT "edition_comparisons_pkey" PRIMARY KEY ("to_name")
);

-- CreateTable
CREATE TABLE "edition_pins" (
    "layer_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,

    CONSTRAINT "edition_pins_pkey" PRIMARY KEY ("layer_id")
);

-- CreateTable
CREATE TABLE "mirror_state" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "bytes_per_second" BIGINT,
    "hours" JSONB,
    "reserve_bytes" BIGINT,
    "watched_folders" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "worker_seen_at" TIMESTAMPTZ(3),

    CONSTRAINT "mirror_state_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "catalogues_url_key" ON "catalogues"("url");

-- CreateIndex
CREATE UNIQUE INDEX "downloads_claim_key" ON "downloads"("claim");

-- CreateIndex
CREATE INDEX "downloads_state_idx" ON "downloads"("state");

-- CreateIndex
CREATE UNIQUE INDEX "subscriptions_work_flavour_key" ON "subscriptions"("work", "flavour");

-- CreateIndex
CREATE INDEX "edition_pins_name_idx" ON "edition_pins"("name");

-- AddForeignKey
ALTER TABLE "subscriptions" ADD CONSTRAINT "subscriptions_catalogue_id_fkey" FOREIGN KEY ("catalogue_id") REFERENCES "catalogues"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "edition_pins" ADD CONSTRAINT "edition_pins_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

