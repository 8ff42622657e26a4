"""The papers' tables, recomputed. `printed/` holds their values, `errata.toml` the differences."""

from validation.tables import hassan, kattumannil, kumazawa, na_lee

TABLES = (*kattumannil.TABLES, *kumazawa.TABLES, *hassan.TABLES, *na_lee.TABLES)
