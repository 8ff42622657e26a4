"""Evidence that wearout is right: an R reference, the papers' tables and measured levels."""
