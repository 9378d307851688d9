"""The release's number. The browser has no package metadata to read it from."""

VERSION = "0.2.0"
