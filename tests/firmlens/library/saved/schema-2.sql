BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('2');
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
CREATE TABLE decisions (
	case_id VARCHAR(16) NOT NULL,
	number INTEGER NOT NULL,
	position INTEGER NOT NULL,
	text TEXT NOT NULL,
	recorded_at DATETIME NOT NULL,
	recorded_by TEXT NOT NULL,
	PRIMARY KEY (case_id, number, position),
	FOREIGN KEY(case_id, number) REFERENCES tablings (case_id, number)
);
INSERT INTO "decisions" VALUES('zchshpjhhm',2,1,'Declined','2026-12-25 00:07:31.000000','Zoë');
CREATE TABLE letterheads (
	position INTEGER NOT NULL,
	name TEXT NOT NULL,
	logo BLOB,
	saved_at DATETIME NOT NULL,
	author TEXT NOT NULL,
	PRIMARY KEY (position)
);
INSERT INTO "letterheads" VALUES(1,'A bank',NULL,'2026-12-25 00:07:31.000000','Ana');
CREATE TABLE lists (
	id VARCHAR(16) NOT NULL,
	title TEXT NOT NULL,
	date DATE NOT NULL,
	names INTEGER NOT NULL,
	saved_at DATETIME NOT NULL,
	author TEXT NOT NULL,
	snapshot TEXT NOT NULL,
	source TEXT NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "lists" VALUES('zvnmjtthnx','Loans','2026-12-25',3,'2026-12-25 00:07:32.000000','Ana','{"title": "Loans", "date": "2026-12-25", "source": "historical", "names": [{"name": "Alder", "exposure": 40.0, "probability": 0.0036474228422565974, "rating": "Baa"}, {"name": "Birch", "exposure": 25.0, "probability": 0.03644493119820401, "rating": "B"}, {"name": "Cedar", "exposure": 10.0, "probability": 0.06568312868707059, "rating": "Caa"}], "totals": {"exposure": 75.0, "expected_loss": 1.072109479943173, "value_at_risk": 22.0, "expected_shortfall": 27.92088429577284, "confidence": 0.999}}','{"firms": [{"name": "loans.csv", "contents": ",TmFtZSxTZWN0b3IsTWFya2V0IGNhcCxEZWJ0LEVxdWl0eSB2b2xhdGlsaXR5ICglKSxDRFMgc3ByZWFkIChicCksRXhwb3N1cmUsTEdEICglKSxQRCAoJSksQW5hbHlzdApBbGRlcixFbmVyZ3ksOTAwLDQwMCwzMCw2MCw0MCw0NSwwLjIsQW5hCkJpcmNoLEVuZXJneSwyMDAsNzAwLDYwLDQ1MCwyNSwsMyxCb2IKQ2VkYXIsUmV0YWlsLDUwLDQwMCw4NSwxMjAwLDEwLDcwLDgsMDA3Cg==", "size": 217, "at": 0}], "prices": [], "choices": {"settings": {"model": "merton", "horizon": 5.0, "rate": 0.04, "shock": {"share": 0.0, "vol": 0.0, "rate": 0.0, "debt": 0.0, "recovery": 0.0, "spread": 0.0}, "sector_shocks": {}}, "book": {"lgd": 0.6, "confidence": 0.999, "degrees_of_freedom": 5.0, "limits": {"exposure": 30.0}}, "library": "none", "file": 0, "overrides": {}}}');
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
CREATE TABLE tablings (
	case_id VARCHAR(16) NOT NULL,
	number INTEGER NOT NULL,
	prepared_by TEXT NOT NULL,
	reviewed_by TEXT NOT NULL,
	pdf BLOB NOT NULL,
	PRIMARY KEY (case_id, number),
	FOREIGN KEY(case_id, number) REFERENCES revisions (case_id, number)
);
INSERT INTO "tablings" VALUES('zchshpjhhm',2,'Ana','Zoë',X'255044462D312E372000FF206173207461626C6564');
CREATE INDEX cases_by_issuer ON cases (issuer_key, date);
COMMIT;
