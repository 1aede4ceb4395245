CREATE TABLE "known_editions" (
    "name" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "work" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "language" TEXT NOT NULL,
    "date" TEXT NOT NULL,

    CONSTRAINT "known_editions_pkey" PRIMARY KEY ("name","id")
);
