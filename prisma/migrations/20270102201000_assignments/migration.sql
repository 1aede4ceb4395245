CREATE TABLE "assignments" (
    "id" TEXT NOT NULL,
    "class_id" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "work" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "later_paths" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "former_paths" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "first_page" INTEGER,
    "last_page" INTEGER,
    "prompt" TEXT NOT NULL DEFAULT '',
    "due" TIMESTAMPTZ(3),
    "notes_asked" INTEGER NOT NULL DEFAULT 0,
    "in_groups" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "created_by" TEXT,

    CONSTRAINT "assignments_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "assignment_progress" (
    "assignment_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "opened_at" TIMESTAMPTZ(3),
    "handed_in_at" TIMESTAMPTZ(3),
    "received_at" TIMESTAMPTZ(3),
    "taken_back_at" TIMESTAMPTZ(3),
    "mark" TEXT NOT NULL DEFAULT '',
    "feedback" TEXT NOT NULL DEFAULT '',
    "feedback_at" TIMESTAMPTZ(3),
    "feedback_by" TEXT,

    CONSTRAINT "assignment_progress_pkey" PRIMARY KEY ("assignment_id","user_id")
);

CREATE TABLE "small_groups" (
    "id" TEXT NOT NULL,
    "class_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "ended" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "small_groups_pkey" PRIMARY KEY ("id")
);

ALTER TABLE "class_members" ADD COLUMN "group_id" TEXT;
ALTER TABLE "class_layers" ADD COLUMN "group_id" TEXT;

CREATE INDEX "assignments_class_id_idx" ON "assignments"("class_id");
CREATE INDEX "assignment_progress_user_id_idx" ON "assignment_progress"("user_id");
CREATE INDEX "small_groups_class_id_idx" ON "small_groups"("class_id");

ALTER TABLE "assignments" ADD CONSTRAINT "assignments_class_id_fkey" FOREIGN KEY ("class_id") REFERENCES "classes"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "assignments" ADD CONSTRAINT "assignments_created_by_fkey" FOREIGN KEY ("created_by") REFERENCES "users"("id") ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE "assignment_progress" ADD CONSTRAINT "assignment_progress_assignment_id_fkey" FOREIGN KEY ("assignment_id") REFERENCES "assignments"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "assignment_progress" ADD CONSTRAINT "assignment_progress_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "assignment_progress" ADD CONSTRAINT "assignment_progress_feedback_by_fkey" FOREIGN KEY ("feedback_by") REFERENCES "users"("id") ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE "small_groups" ADD CONSTRAINT "small_groups_class_id_fkey" FOREIGN KEY ("class_id") REFERENCES "classes"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "class_members" ADD CONSTRAINT "class_members_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "small_groups"("id") ON DELETE SET NULL ON UPDATE CASCADE;
ALTER TABLE "class_layers" ADD CONSTRAINT "class_layers_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "small_groups"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Each reading becomes an assignment. Its id is the same wherever this runs, as on a backup that is being restored.
INSERT INTO assignments (id, class_id, position, work, path, title, created_at)
SELECT md5(concat_ws(E'\n', c.id, reading ->> 'work', reading ->> 'path'))::uuid::text, c.id, position - 1,
  reading ->> 'work', reading ->> 'path', reading ->> 'title', c.created_at
FROM classes c, jsonb_array_elements(c.reading_list) WITH ORDINALITY listed (reading, position)
ON CONFLICT DO NOTHING;

ALTER TABLE "classes" DROP COLUMN "reading_list";
