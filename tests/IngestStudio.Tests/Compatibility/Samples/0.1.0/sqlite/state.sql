PRAGMA journal_mode = wal;
BEGIN;
CREATE TABLE "Audit" (
    "Id" INTEGER NOT NULL CONSTRAINT "PK_Audit" PRIMARY KEY AUTOINCREMENT,
    "At" TEXT NOT NULL,
    "Lake" TEXT NOT NULL,
    "User" TEXT NOT NULL,
    "Role" TEXT NOT NULL,
    "Address" TEXT NULL,
    "Action" TEXT NOT NULL,
    "Subject" TEXT NOT NULL,
    "Outcome" TEXT NOT NULL,
    "Detail" TEXT NULL
);
CREATE TABLE "Choices" (
    "Root" TEXT NOT NULL,
    "Pattern" TEXT NOT NULL,
    "FormatVersion" INTEGER NOT NULL,
    "Document" TEXT NOT NULL,
    CONSTRAINT "PK_Choices" PRIMARY KEY ("Root", "Pattern")
);
CREATE TABLE "Connections" (
    "Name" TEXT NOT NULL CONSTRAINT "PK_Connections" PRIMARY KEY,
    "Kind" TEXT NOT NULL,
    "FormatVersion" INTEGER NOT NULL,
    "Document" TEXT NOT NULL,
    "SealedSecret" TEXT NULL,
    "SecretVariable" TEXT NULL
);
CREATE TABLE "Documents" (
    "Id" TEXT NOT NULL CONSTRAINT "PK_Documents" PRIMARY KEY,
    "Name" TEXT NOT NULL,
    "IsNotebook" INTEGER NOT NULL,
    "Saved" TEXT NULL,
    "Draft" TEXT NULL
);
CREATE TABLE "Queries" (
    "Id" INTEGER NOT NULL CONSTRAINT "PK_Queries" PRIMARY KEY AUTOINCREMENT,
    "Lake" TEXT NOT NULL,
    "Document" TEXT NOT NULL
);
CREATE TABLE "Recipes" (
    "Name" TEXT NOT NULL CONSTRAINT "PK_Recipes" PRIMARY KEY,
    "Document" TEXT NOT NULL
);
CREATE TABLE "Runs" (
    "Id" TEXT NOT NULL CONSTRAINT "PK_Runs" PRIMARY KEY,
    "Lake" TEXT NOT NULL,
    "Server" TEXT NOT NULL,
    "State" TEXT NOT NULL,
    "CreatedAt" TEXT NOT NULL,
    "FormatVersion" INTEGER NOT NULL,
    "Document" TEXT NOT NULL
);
CREATE TABLE "SavedLoads" (
    "Lake" TEXT NOT NULL,
    "Name" TEXT NOT NULL,
    "Document" TEXT NOT NULL,
    "SealedWebhook" TEXT NULL,
    "DueAt" TEXT NULL,
    "LastRun" TEXT NULL, "Stream" TEXT NULL,
    CONSTRAINT "PK_SavedLoads" PRIMARY KEY ("Lake", "Name")
);
CREATE TABLE "__EFMigrationsHistory" (
    "MigrationId" TEXT NOT NULL CONSTRAINT "PK___EFMigrationsHistory" PRIMARY KEY,
    "ProductVersion" TEXT NOT NULL
);
CREATE TABLE "__EFMigrationsLock" (
    "Id" INTEGER NOT NULL CONSTRAINT "PK___EFMigrationsLock" PRIMARY KEY,
    "Timestamp" TEXT NOT NULL
);
CREATE INDEX "IX_Audit_At" ON "Audit" ("At");
CREATE INDEX "IX_Runs_Lake_CreatedAt" ON "Runs" ("Lake", "CreatedAt");
CREATE INDEX "IX_Runs_Lake_State" ON "Runs" ("Lake", "State");
INSERT INTO "Audit" VALUES (1, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save choices', 'raw/legacy/*.txt', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (2, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save recipe', 'notes', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (3, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save connection', 'bus', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (4, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save connection', 'secure', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (5, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save connection', 'hubs', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (6, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save connection', 'account', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (7, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save load', 'orders', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (8, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save load', 'orders-silver', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (9, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save load', 'inbox', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (10, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save load', 'takings', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (11, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save load', 'events', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (12, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save load', 'events-from-now', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (13, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save load', 'events-to-shop', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (14, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Start load', 'raw/orders.csv → bronze/orders', 'Succeeded', 'Run 01a29751-1efb-7f79-9a5f-50230affce38');
INSERT INTO "Audit" VALUES (15, '2025-06-01 12:00:00', '{lake}', 'system', 'Admin', NULL, 'Start load', 'bronze/orders → silver/orders', 'Succeeded', 'Run 01a29751-21f5-7cfc-a3fa-98b4aee5fcfe');
INSERT INTO "Audit" VALUES (16, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Start stream', 'inbox', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (17, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Pause stream', 'inbox', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (18, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save connection', 'shop', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (19, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save connection', 'shop', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (20, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save script', 'Report', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (21, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Save script', 'Tour', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (22, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Create schema', 'shop', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (23, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Start CREATE TABLE', 'SQL CREATE TABLE → table:shop.Sale', 'Succeeded', 'Run 01a29751-30e9-72b2-bad8-6f464399a77b');
INSERT INTO "Audit" VALUES (24, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Start INSERT', 'SQL INSERT → table:shop.Sale', 'Succeeded', 'Run 01a29751-3183-76b8-a02c-11da6e47c703');
INSERT INTO "Audit" VALUES (25, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Define in the catalog', 'Files', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (26, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Define in the catalog', 'Pipes', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (27, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Define in the catalog', 'shop.Codes', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (28, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Define in the catalog', 'shop.Tolerant', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (29, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Define in the catalog', 'shop.Twice', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (30, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Define in the catalog', 'shop.Sold', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (31, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Define in the catalog', 'shop.Sell', 'Succeeded', NULL);
INSERT INTO "Audit" VALUES (32, '2025-06-01 12:00:00', '{lake}', 'sample', 'Admin', NULL, 'Start load', 'raw/orders.csv → bronze/unfinished', 'Succeeded', 'Run 01a29751-329b-7b16-b3a6-25aec719fed4');
INSERT INTO "Choices" VALUES ('{lake}', 'raw/legacy/*.txt', 1, '{"hasHeader":false,"delimiter":"|","rowTerminator":"\n","quote":"\u0027","escape":"\\","encoding":"windows-1252","skipRows":1,"schema":"code long not null, name text","recipe":{"formatVersion":1,"steps":[{"remedy":"resplit"},{"remedy":"rejoin"},{"remedy":"useOtherDelimiter"},{"remedy":"splitFusedFields"},{"remedy":"quoteAsText"},{"remedy":"removeEmptyField"}]}}');
INSERT INTO "Connections" VALUES ('bus', 'kafka', 1, '{"servers":"{broker}","usesTls":false,"signIn":"none"}', NULL, NULL);
INSERT INTO "Connections" VALUES ('secure', 'kafka', 1, '{"servers":"127.0.0.1:1","usesTls":true,"signIn":"plain","user":"user"}', 'v1.HqupAvtcN5J3OqAaYeyIBharFW/EjEPcSg3hrNDBhPuBGEHEVmTYXp9T2YsG', NULL);
INSERT INTO "Connections" VALUES ('hubs', 'eventHubs', 1, '{"signIn":"connectionString"}', NULL, 'HUBS');
INSERT INTO "Connections" VALUES ('account', 'storage', 1, '{"url":"http://127.0.0.1:1/sample","signIn":"key"}', 'v1.Vn0AtRsFtAXr8sN9rZkPr2JoCU1grTRHWtjq22zwqQlC7SLhLiuowLwvlbw5Qc6O', NULL);
INSERT INTO "Connections" VALUES ('shop', 'database', 1, '{"kind":"postgreSql","host":"127.0.0.1","port":1,"database":"shop","user":"user","encryption":"unverified"}', 'v1.Die/1Y43p1U6pxhYwEXuC58Li6Uk92hrqqUvGdlpQUBDN25tGvnoEOhDeKrU', NULL);
INSERT INTO "Documents" VALUES ('AD4A21A3-48FC-494C-A6C1-570F14B4F68C', 'Report', 0, '{"isNotebook":false,"cells":[{"language":"tSql","text":"SELECT COUNT(*) FROM shop.Codes","view":{"showsChart":false}}],"formatVersion":1}', '{"isNotebook":false,"cells":[{"language":"tSql","text":"SELECT 2","view":{"showsChart":false}}],"formatVersion":1}');
INSERT INTO "Documents" VALUES ('0CB4A8AF-2E25-4E31-B928-508FD498B074', 'Tour', 1, '{"isNotebook":true,"cells":[{"language":"markdown","text":"# Orders","view":{"showsChart":false}},{"language":"duckDb","text":"SELECT sum(id) FROM \u0027bronze/orders\u0027","view":{"showsChart":true,"chart":"chart=bar"}},{"language":"other","text":"print(1)","otherLanguage":"python","view":{"showsChart":false}}],"formatVersion":1}', NULL);
INSERT INTO "Queries" VALUES (1, '{lake}', '{"at":"2025-06-01T12:00:00+00:00","dialect":"tSql","text":"SELECT 1","state":"succeeded","elapsed":"00:00:01.5000000","formatVersion":1}');
INSERT INTO "Recipes" VALUES ('notes', '{
  "formatVersion": 1,
  "steps": [
    {
      "remedy": "mergeSurplus",
      "kind": "too-many-fields",
      "column": "shop"
    },
    {
      "remedy": "editRow",
      "row": "5,lamp,22.49,north,y",
      "value": "5,lamp,22.49,east"
    },
    {
      "remedy": "replaceValue",
      "column": "item",
      "find": "mug",
      "value": "cup"
    }
  ]
}');
INSERT INTO "Runs" VALUES ('01A29751-1EFB-7F79-9A5F-50230AFFCE38', '{lake}', '4571E44B-D1EA-4D5D-AAF9-0FFEFC03BAB2', 'Succeeded', '2026-12-21 06:36:45.6920829', 1, '{"id":"01a29751-1efb-7f79-9a5f-50230affce38","revision":8,"state":"succeeded","definition":{"formatVersion":1,"source":"raw/orders.csv","target":"bronze/orders","createTable":false,"read":{},"steps":[{"kind":"filter","expression":"item \u003C\u003E \u0027rope\u0027"}],"metadata":false,"mode":"append","onBadRows":"quarantine","newFilesOnly":false,"partitionBy":["shop"],"key":[],"mergeSchema":false},"savedLoad":"orders","trigger":"manual","user":"sample","createdAt":"2026-12-21T06:36:45.6920829+00:00","startedAt":"2026-12-21T06:36:45.845981+00:00","finishedAt":"2026-12-21T06:36:46.4087718+00:00","cancelRequested":false,"progress":{"phase":"committing","bytesRead":135,"bytesTotal":135,"rowsLoaded":3,"rowsRejected":2},"rowsPerSecond":9,"bytesPerSecond":240,"rateHistory":[{"seconds":0.28,"rowsPerSecond":0},{"seconds":0.53,"rowsPerSecond":9}],"result":{"rowsLoaded":3,"rowsRejected":2,"rowsFiltered":1,"version":0,"rowsRead":6,"linesSkipped":0,"wasIgnored":false,"hadNothingNew":false,"rejects":"bronze/orders/_rejects/01a29751-1efb-7f79-9a5f-50230affce38.v1.jsonl","warnings":[]},"retries":[]}');
INSERT INTO "Runs" VALUES ('01A29751-21F5-7CFC-A3FA-98B4AEE5FCFE', '{lake}', '4571E44B-D1EA-4D5D-AAF9-0FFEFC03BAB2', 'Succeeded', '2026-12-21 06:36:46.4537136', 1, '{"id":"01a29751-21f5-7cfc-a3fa-98b4aee5fcfe","revision":5,"state":"succeeded","definition":{"formatVersion":1,"source":"bronze/orders","target":"silver/orders","createTable":false,"read":{},"steps":[{"kind":"deduplicate","columns":["id"]},{"kind":"rename","column":"item","name":"product"},{"kind":"cast","column":"price","type":"decimal(9,2)"},{"kind":"derive","column":"twice","expression":"id * 2"},{"kind":"select","columns":["id","product","price","twice"]}],"metadata":true,"sourceSystem":"shop","mode":"merge","onBadRows":"drop","maxBadRows":5,"maxBadPercent":50,"watermark":"id","newFilesOnly":false,"partitionBy":[],"key":["id"],"mergeSchema":true},"savedLoad":"orders-silver","trigger":"afterLoad","user":"system","createdAt":"2026-12-21T06:36:46.4537136+00:00","startedAt":"2026-12-21T06:36:46.491862+00:00","finishedAt":"2026-12-21T06:36:46.678783+00:00","cancelRequested":false,"progress":{"phase":"committing","bytesRead":817,"bytesTotal":817,"rowsLoaded":3,"rowsRejected":0},"rowsPerSecond":16,"bytesPerSecond":4373,"rateHistory":[],"result":{"rowsLoaded":3,"rowsRejected":0,"rowsFiltered":0,"version":0,"rowsRead":3,"rowsInserted":3,"rowsUpdated":0,"linesSkipped":0,"wasIgnored":false,"hadNothingNew":false,"warnings":[]},"retries":[]}');
INSERT INTO "Runs" VALUES ('01A29751-30E9-72B2-BAD8-6F464399A77B', '{lake}', '4571E44B-D1EA-4D5D-AAF9-0FFEFC03BAB2', 'Succeeded', '2026-12-21 06:36:50.2825212', 1, '{"id":"01a29751-30e9-72b2-bad8-6f464399a77b","revision":4,"state":"succeeded","definition":{"formatVersion":1,"source":"SQL CREATE TABLE","target":"table:shop.Sale","createTable":false,"read":{},"steps":[],"metadata":false,"mode":"error","onBadRows":"quarantine","newFilesOnly":false,"partitionBy":[],"key":[],"mergeSchema":false},"statement":"CREATE TABLE","trigger":"manual","user":"sample","createdAt":"2026-12-21T06:36:50.2825212+00:00","startedAt":"2026-12-21T06:36:50.3035372+00:00","finishedAt":"2026-12-21T06:36:50.3594776+00:00","cancelRequested":false,"progress":{"phase":"committing","bytesRead":0,"bytesTotal":0,"rowsLoaded":0,"rowsRejected":0},"rowsPerSecond":0,"bytesPerSecond":0,"rateHistory":[],"result":{"rowsLoaded":0,"rowsRejected":0,"rowsFiltered":0,"version":0,"rowsRead":0,"linesSkipped":0,"wasIgnored":false,"hadNothingNew":false,"warnings":[]},"retries":[]}');
INSERT INTO "Runs" VALUES ('01A29751-3183-76B8-A02C-11DA6E47C703', '{lake}', '4571E44B-D1EA-4D5D-AAF9-0FFEFC03BAB2', 'Succeeded', '2026-12-21 06:36:50.4356577', 1, '{"id":"01a29751-3183-76b8-a02c-11da6e47c703","revision":4,"state":"succeeded","definition":{"formatVersion":1,"source":"SQL INSERT","target":"table:shop.Sale","createTable":false,"read":{},"steps":[],"metadata":false,"mode":"append","onBadRows":"drop","newFilesOnly":false,"partitionBy":[],"key":[],"mergeSchema":false},"statement":"INSERT","trigger":"manual","user":"sample","createdAt":"2026-12-21T06:36:50.4356577+00:00","startedAt":"2026-12-21T06:36:50.4557851+00:00","finishedAt":"2026-12-21T06:36:50.4954923+00:00","cancelRequested":false,"progress":{"phase":"committing","bytesRead":0,"bytesTotal":0,"rowsLoaded":1,"rowsRejected":0},"rowsPerSecond":25,"bytesPerSecond":0,"rateHistory":[],"result":{"rowsLoaded":1,"rowsRejected":0,"rowsFiltered":0,"version":1,"rowsRead":1,"linesSkipped":0,"wasIgnored":false,"hadNothingNew":false,"warnings":[]},"retries":[]}');
INSERT INTO "Runs" VALUES ('01A29751-329B-7B16-B3A6-25AEC719FED4', '{lake}', '4571E44B-D1EA-4D5D-AAF9-0FFEFC03BAB2', 'Running', '2026-12-21 06:36:50.7157527', 1, '{"id":"01a29751-329b-7b16-b3a6-25aec719fed4","revision":1,"state":"running","definition":{"formatVersion":1,"source":"raw/orders.csv","target":"bronze/unfinished","createTable":false,"read":{},"steps":[],"metadata":false,"mode":"error","onBadRows":"quarantine","newFilesOnly":false,"partitionBy":[],"key":[],"mergeSchema":false},"trigger":"manual","user":"sample","createdAt":"2026-12-21T06:36:50.7157527+00:00","startedAt":"2026-12-21T06:36:50.7276604+00:00","cancelRequested":false,"progress":{"phase":"planning","bytesRead":0,"bytesTotal":0,"rowsLoaded":0,"rowsRejected":0},"rowsPerSecond":0,"bytesPerSecond":0,"rateHistory":[],"retries":[]}');
INSERT INTO "SavedLoads" VALUES ('{lake}', 'orders', '{
  "formatVersion": 1,
  "name": "orders",
  "description": "Orders without the ropes",
  "load": {
    "formatVersion": 1,
    "source": "raw/orders.csv",
    "target": "bronze/orders",
    "createTable": false,
    "read": {},
    "steps": [
      {
        "kind": "filter",
        "expression": "item <> ''rope''"
      }
    ],
    "metadata": false,
    "mode": "append",
    "onBadRows": "quarantine",
    "newFilesOnly": false,
    "partitionBy": [
      "shop"
    ],
    "key": [],
    "mergeSchema": false
  },
  "schedule": {
    "cron": "30 6 * * *",
    "timeZone": "Europe/Berlin",
    "paused": false
  },
  "retries": {
    "count": 1,
    "delaySeconds": 5
  },
  "webhook": "(secret)"
}
', 'v1.IbIjHec4850VZd2lot6DgcSZ94KcK1JV9YFQhXHZ2UuJYl8Jxq5q1Gp7B9snFdMP2B9F/PKeIAj8KzgsA4Y=', '2025-06-02 04:30:00', '01A29751-1EFB-7F79-9A5F-50230AFFCE38', NULL);
INSERT INTO "SavedLoads" VALUES ('{lake}', 'orders-silver', '{
  "formatVersion": 1,
  "name": "orders-silver",
  "load": {
    "formatVersion": 1,
    "source": "bronze/orders",
    "target": "silver/orders",
    "createTable": false,
    "read": {},
    "steps": [
      {
        "kind": "deduplicate",
        "columns": [
          "id"
        ]
      },
      {
        "kind": "rename",
        "column": "item",
        "name": "product"
      },
      {
        "kind": "cast",
        "column": "price",
        "type": "decimal(9,2)"
      },
      {
        "kind": "derive",
        "column": "twice",
        "expression": "id * 2"
      },
      {
        "kind": "select",
        "columns": [
          "id",
          "product",
          "price",
          "twice"
        ]
      }
    ],
    "metadata": true,
    "sourceSystem": "shop",
    "mode": "merge",
    "onBadRows": "drop",
    "maxBadRows": 5,
    "maxBadPercent": 50,
    "watermark": "id",
    "newFilesOnly": false,
    "partitionBy": [],
    "key": [
      "id"
    ],
    "mergeSchema": true
  },
  "after": "orders",
  "retries": {
    "count": 2,
    "delaySeconds": 30
  }
}
', NULL, NULL, '01A29751-21F5-7CFC-A3FA-98B4AEE5FCFE', NULL);
INSERT INTO "SavedLoads" VALUES ('{lake}', 'inbox', '{
  "formatVersion": 1,
  "name": "inbox",
  "load": {
    "formatVersion": 1,
    "source": "raw/inbox",
    "target": "bronze/inbox",
    "createTable": false,
    "read": {},
    "steps": [],
    "metadata": false,
    "mode": "error",
    "onBadRows": "quarantine",
    "newFilesOnly": false,
    "watch": true,
    "stream": {
      "intervalSeconds": 0.05,
      "maxFilesPerBatch": 1,
      "maxEventsPerBatch": 500000,
      "settleSeconds": 0,
      "newColumns": "add",
      "startAt": "earliest",
      "allowDataLoss": false,
      "eventColumns": false
    },
    "partitionBy": [],
    "key": [],
    "mergeSchema": false
  },
  "retries": {
    "count": 2,
    "delaySeconds": 30
  }
}
', NULL, NULL, NULL, '{"formatVersion":1,"state":"paused","id":"01a29751-275c-7d14-864b-8196a17ac379","since":"2026-12-21T06:36:47.8366091+00:00","user":"sample"}');
INSERT INTO "SavedLoads" VALUES ('{lake}', 'takings', '{
  "formatVersion": 1,
  "name": "takings",
  "load": {
    "formatVersion": 1,
    "source": "raw/tills",
    "target": "gold/takings",
    "createTable": false,
    "read": {},
    "steps": [],
    "metadata": false,
    "mode": "error",
    "onBadRows": "quarantine",
    "newFilesOnly": false,
    "watch": true,
    "stream": {
      "intervalSeconds": 0.05,
      "maxFilesPerBatch": 1,
      "maxEventsPerBatch": 500000,
      "settleSeconds": 0,
      "startAt": "earliest",
      "allowDataLoss": false,
      "eventColumns": false,
      "eventTime": {
        "column": "at",
        "delaySeconds": 60,
        "maxAheadSeconds": 86400,
        "deduplicateBy": [
          "receipt"
        ],
        "window": {
          "sizeSeconds": 600,
          "groupBy": [
            "shop"
          ],
          "aggregates": [
            {
              "function": "count",
              "column": "amount"
            },
            {
              "function": "sum",
              "column": "amount"
            },
            {
              "function": "avg",
              "column": "amount"
            },
            {
              "function": "min",
              "column": "amount"
            },
            {
              "function": "max",
              "column": "amount"
            }
          ],
          "output": "append"
        }
      }
    },
    "partitionBy": [],
    "key": [],
    "mergeSchema": false
  },
  "retries": {
    "count": 2,
    "delaySeconds": 30
  }
}
', NULL, NULL, NULL, NULL);
INSERT INTO "SavedLoads" VALUES ('{lake}', 'events', '{
  "formatVersion": 1,
  "name": "events",
  "load": {
    "formatVersion": 1,
    "source": "topic:bus/events",
    "target": "bronze/events",
    "createTable": false,
    "read": {},
    "steps": [],
    "metadata": false,
    "mode": "error",
    "onBadRows": "quarantine",
    "newFilesOnly": false,
    "watch": true,
    "stream": {
      "intervalSeconds": 0.05,
      "maxFilesPerBatch": 1,
      "maxEventsPerBatch": 500000,
      "settleSeconds": 0,
      "startAt": "earliest",
      "allowDataLoss": false,
      "eventColumns": false
    },
    "partitionBy": [],
    "key": [],
    "mergeSchema": false
  },
  "retries": {
    "count": 2,
    "delaySeconds": 30
  }
}
', NULL, NULL, NULL, NULL);
INSERT INTO "SavedLoads" VALUES ('{lake}', 'events-from-now', '{
  "formatVersion": 1,
  "name": "events-from-now",
  "load": {
    "formatVersion": 1,
    "source": "topic:bus/events",
    "target": "bronze/events-from-now",
    "createTable": false,
    "read": {},
    "steps": [],
    "metadata": false,
    "mode": "error",
    "onBadRows": "quarantine",
    "newFilesOnly": false,
    "watch": true,
    "stream": {
      "intervalSeconds": 0.05,
      "maxFilesPerBatch": 1,
      "maxEventsPerBatch": 500000,
      "settleSeconds": 0,
      "startAt": "latest",
      "allowDataLoss": false,
      "eventColumns": false
    },
    "partitionBy": [],
    "key": [],
    "mergeSchema": false
  },
  "retries": {
    "count": 2,
    "delaySeconds": 30
  }
}
', NULL, NULL, NULL, NULL);
INSERT INTO "SavedLoads" VALUES ('{lake}', 'events-to-shop', '{
  "formatVersion": 1,
  "name": "events-to-shop",
  "load": {
    "formatVersion": 1,
    "source": "topic:bus/events",
    "target": "db:shop/public.events",
    "createTable": true,
    "read": {},
    "steps": [],
    "metadata": false,
    "mode": "error",
    "onBadRows": "quarantine",
    "newFilesOnly": false,
    "watch": true,
    "stream": {
      "intervalSeconds": 0.05,
      "maxFilesPerBatch": 1,
      "maxEventsPerBatch": 500000,
      "settleSeconds": 0,
      "startAt": "earliest",
      "allowDataLoss": false,
      "eventColumns": false
    },
    "partitionBy": [],
    "key": [],
    "mergeSchema": false
  },
  "retries": {
    "count": 2,
    "delaySeconds": 30
  }
}
', NULL, NULL, NULL, NULL);
INSERT INTO "__EFMigrationsHistory" VALUES ('20261220055556_Runs', '10.0.15');
INSERT INTO "__EFMigrationsHistory" VALUES ('20261220063000_SavedChoices', '10.0.15');
INSERT INTO "__EFMigrationsHistory" VALUES ('20261220070652_Connections', '10.0.15');
INSERT INTO "__EFMigrationsHistory" VALUES ('20261220071826_Develop', '10.0.15');
INSERT INTO "__EFMigrationsHistory" VALUES ('20261220072626_SavedLoads', '10.0.15');
INSERT INTO "__EFMigrationsHistory" VALUES ('20261220090352_StreamOrders', '10.0.15');
INSERT INTO "__EFMigrationsHistory" VALUES ('20261220095524_Audit', '10.0.15');
COMMIT;
