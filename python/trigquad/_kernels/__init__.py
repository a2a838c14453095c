"""The discrete transforms: every DCT and DST, and series at arbitrary angles."""
