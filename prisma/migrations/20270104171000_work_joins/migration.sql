CREATE TABLE "work_joins" (
    "former" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "joined_at" TIMESTAMPTZ(3),
    "subscriptions" JSONB NOT NULL DEFAULT '[]',

    CONSTRAINT "work_joins_pkey" PRIMARY KEY ("former","work")
);
