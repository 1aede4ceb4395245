CREATE TYPE "class_role" AS ENUM ('teacher', 'learner');

CREATE TABLE "school_accounts" (
    "user_id" TEXT NOT NULL,
    "role" "class_role" NOT NULL,

    CONSTRAINT "school_accounts_pkey" PRIMARY KEY ("user_id")
);

CREATE TABLE "classes" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "reading_list" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "classes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "class_members" (
    "class_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "role" "class_role" NOT NULL,
    "name" TEXT NOT NULL,
    "in_care" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "class_members_pkey" PRIMARY KEY ("class_id","user_id")
);

CREATE TABLE "class_layers" (
    "layer_id" TEXT NOT NULL,
    "class_id" TEXT NOT NULL,

    CONSTRAINT "class_layers_pkey" PRIMARY KEY ("layer_id")
);

CREATE INDEX "class_members_user_id_idx" ON "class_members"("user_id");

CREATE INDEX "class_layers_class_id_idx" ON "class_layers"("class_id");

ALTER TABLE "school_accounts" ADD CONSTRAINT "school_accounts_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "class_members" ADD CONSTRAINT "class_members_class_id_fkey" FOREIGN KEY ("class_id") REFERENCES "classes"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "class_members" ADD CONSTRAINT "class_members_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "class_layers" ADD CONSTRAINT "class_layers_class_id_fkey" FOREIGN KEY ("class_id") REFERENCES "classes"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "class_layers" ADD CONSTRAINT "class_layers_layer_id_fkey" FOREIGN KEY ("layer_id") REFERENCES "layers"("id") ON DELETE CASCADE ON UPDATE CASCADE;
