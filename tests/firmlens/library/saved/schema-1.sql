BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('1');
CREATE TABLE cases (
	id VARCHAR(16) NOT NULL,
	issuer_key TEXT NOT NULL,
	date DATE NOT NULL,
	search_text TEXT NOT NULL,
	latest INTEGER NOT NULL,
	deleted_at DATETIME,
	deleted_by TEXT,
	PRIMARY KEY (id)
);
INSERT INTO "cases" VALUES('zchshpjhhm','lehman brothers','2008-09-12','| lehman brothers 2008-09-12 september',2,NULL,NULL);
CREATE TABLE revisions (
	case_id VARCHAR(16) NOT NULL,
	number INTEGER NOT NULL,
	token VARCHAR(64) NOT NULL,
	issuer TEXT NOT NULL,
	ticker TEXT NOT NULL,
	date DATE NOT NULL,
	saved_at DATETIME NOT NULL,
	author TEXT NOT NULL,
	note TEXT NOT NULL,
	basis VARCHAR(16),
	probability DOUBLE,
	low DOUBLE,
	high DOUBLE,
	content TEXT NOT NULL,
	PRIMARY KEY (case_id, number),
	FOREIGN KEY(case_id) REFERENCES cases (id),
	UNIQUE (token)
);
INSERT INTO "revisions" VALUES('zchshpjhhm',1,'e48205db9a0e54a9942cceed85f8fabf','Lehman Brothers','','2008-09-12','2026-12-24 12:22:17.000000','Ana','','cds',4.08115738710249864595e-01,3.31404309381672923517e-01,5.27357785491362252017e-01,'{
  "format": 2,
  "issuer": "Lehman Brothers",
  "date": "2008-09-12",
  "source": "Quotes as printed in Barone (2011), Table 6. The CDS recovery and the dividend yield are assumed.",
  "share_price": 3.65,
  "dividend_yield": 0.0,
  "recovery": 0.4,
  "convention": "stepped",
  "rates": [
    {"tenor": 1.0, "rate": 0.03122},
    {"tenor": 3.0, "rate": 0.03465},
    {"tenor": 5.0, "rate": 0.03853},
    {"tenor": 7.0, "rate": 0.04123},
    {"tenor": 10.0, "rate": 0.04388}
  ],
  "cds": [
    {"tenor": 1.0, "spread": 0.1437},
    {"tenor": 3.0, "spread": 0.0902},
    {"tenor": 5.0, "spread": 0.071},
    {"tenor": 7.0, "spread": 0.0636},
    {"tenor": 10.0, "spread": 0.0588}
  ],
  "options": [],
  "history": [],
  "balance_sheets": [],
  "bonds": [],
  "dated": {},
  "undated": [],
  "named_after_bonds": false,
  "position": {
    "notional": 10000000.0,
    "coupon": 0.01,
    "tenor": 5.0,
    "side": "buyer"
  },
  "estimation": {
    "model": "reneby",
    "assumptions": {},
    "risk_price": 0.15,
    "debt_path": "interpolated",
    "splits": []
  },
  "truth": {},
  "chain": {
    "exercise": "american",
    "out_of_the_money": true,
    "parity_forward": true,
    "last_prices": false,
    "max_width": 0.5,
    "max_vol_width": 0.1,
    "lowest_strike": 0.0,
    "highest_strike": 10.0,
    "left_out": []
  },
  "parameters": {},
  "review": {
    "risk_premium": 0.03,
    "elasticity": -0.8,
    "shock": {
      "share": -0.3,
      "vol": 0.25,
      "rate": 0.0,
      "debt": 0.0,
      "recovery": 0.0,
      "spread": 0.0
    },
    "notes": "",
    "left_out": []
  },
  "fits": {},
  "chain_fits": {}
}
');
INSERT INTO "revisions" VALUES('zchshpjhhm',2,'9980d03cd25eb37775e74642502094f8','Lehman Brothers','','2008-09-12','2026-12-24 12:22:17.000000','Zoë','Lower recovery','cds',3.31404309381672923517e-01,0.278525965198648,4.08115738710249864595e-01,'{
  "format": 2,
  "issuer": "Lehman Brothers",
  "date": "2008-09-12",
  "source": "Quotes as printed in Barone (2011), Table 6. The CDS recovery and the dividend yield are assumed.",
  "share_price": 3.65,
  "dividend_yield": 0.0,
  "recovery": 0.2,
  "convention": "stepped",
  "rates": [
    {"tenor": 1.0, "rate": 0.03122},
    {"tenor": 3.0, "rate": 0.03465},
    {"tenor": 5.0, "rate": 0.03853},
    {"tenor": 7.0, "rate": 0.04123},
    {"tenor": 10.0, "rate": 0.04388}
  ],
  "cds": [
    {"tenor": 1.0, "spread": 0.1437},
    {"tenor": 3.0, "spread": 0.0902},
    {"tenor": 5.0, "spread": 0.071},
    {"tenor": 7.0, "spread": 0.0636},
    {"tenor": 10.0, "spread": 0.0588}
  ],
  "options": [],
  "history": [],
  "balance_sheets": [],
  "bonds": [],
  "dated": {},
  "undated": [],
  "named_after_bonds": false,
  "position": {
    "notional": 10000000.0,
    "coupon": 0.01,
    "tenor": 5.0,
    "side": "buyer"
  },
  "estimation": {
    "model": "reneby",
    "assumptions": {},
    "risk_price": 0.15,
    "debt_path": "interpolated",
    "splits": []
  },
  "truth": {},
  "chain": {
    "exercise": "american",
    "out_of_the_money": true,
    "parity_forward": true,
    "last_prices": false,
    "max_width": 0.5,
    "max_vol_width": 0.1,
    "lowest_strike": 0.0,
    "highest_strike": 10.0,
    "left_out": []
  },
  "parameters": {},
  "review": {
    "risk_premium": 0.03,
    "elasticity": -0.8,
    "shock": {
      "share": -0.3,
      "vol": 0.25,
      "rate": 0.0,
      "debt": 0.0,
      "recovery": 0.0,
      "spread": 0.0
    },
    "notes": "",
    "left_out": []
  },
  "fits": {},
  "chain_fits": {}
}
');
CREATE INDEX cases_by_issuer ON cases (issuer_key, date);
COMMIT;
