CREATE TYPE "layer_role" AS ENUM ('viewer', 'editor', 'moderator', 'owner');

CREATE TYPE "layer_kind" AS ENUM ('private', 'group');

CREATE TABLE "users" (
    "id" TEXT NOT NULL,
    "username" TEXT NOT NULL,
    "username_key" TEXT NOT NULL,
    "password_hash" TEXT NOT NULL,
    "admin" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "tokens" (
    "id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "label" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "tokens_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "layers" (
    "id" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "kind" "layer_kind" NOT NULL,
    "private_to" TEXT,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "layers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "memberships" (
    "layer_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "role" "layer_role" NOT NULL,
    "joined_at_revision" INTEGER NOT NULL DEFAULT 0,
    "left_at" TIMESTAMPTZ(3),
    "removed_at_revision" INTEGER NOT NULL DEFAULT 0,
    "demoted_at_revision" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "memberships_pkey" PRIMARY KEY ("layer_id","user_id")
);

CREATE TABLE "invitations" (
    "code" TEXT NOT NULL,
    "layer_id" TEXT NOT NULL,
    "role" "layer_role" NOT NULL,
    "created_by" TEXT,
    "revision" INTEGER NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "invitations_pkey" PRIMARY KEY ("code")
);

CREATE TABLE "hidden_annotations" (
    "layer_id" TEXT NOT NULL,
    "sidecar" TEXT NOT NULL,
    "annotation_id" TEXT NOT NULL,

    CONSTRAINT "hidden_annotations_pkey" PRIMARY KEY ("layer_id","sidecar","annotation_id")
);

CREATE TABLE "removed_sidecars" (
    "layer_id" TEXT NOT NULL,
    "sidecar" TEXT NOT NULL,

    CONSTRAINT "removed_sidecars_pkey" PRIMARY KEY ("layer_id","sidecar")
);

CREATE TABLE "instance" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "epoch" TEXT NOT NULL,
    "setup_code" TEXT,

    CONSTRAINT "instance_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "rate_limits" (
    "key" VARCHAR(255) NOT NULL,
    "points" INTEGER NOT NULL DEFAULT 0,
    "expire" BIGINT,

    CONSTRAINT "rate_limits_pkey" PRIMARY KEY ("key")
);

CREATE UNIQUE INDEX "users_username_key_key" ON "users"("username_key");

CREATE UNIQUE INDEX "tokens_hash_key" ON "tokens"("hash");

CREATE INDEX "tokens_user_id_idx" ON "tokens"("user_id");

CREATE UNIQUE INDEX "layers_private_to_work_key" ON "layers"("private_to", "work");

CREATE INDEX "memberships_user_id_idx" ON "memberships"("user_id");

CREATE INDEX "invitations_layer_id_idx" ON "invitations"("layer_id");

ALTER TABLE "tokens" ADD CONSTRAINT "tokens_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "layers" ADD CONSTRAINT "layers_private_to_fkey" FOREIGN KEY ("private_to") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "memberships" ADD CONSTRAINT "memberships_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "memberships" ADD CONSTRAINT "memberships_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "invitations" ADD CONSTRAINT "invitations_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "invitations" ADD CONSTRAINT "invitations_created_by_fkey" FOREIGN KEY ("created_by") REFERENCES "users"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "hidden_annotations" ADD CONSTRAINT "hidden_annotations_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "removed_sidecars" ADD CONSTRAINT "removed_sidecars_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;

INSERT INTO "instance" ("epoch") VALUES (left(md5(gen_random_uuid()::text), 12));
