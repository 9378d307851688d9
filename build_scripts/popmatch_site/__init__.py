"""Builds the static site and serves it. ``docs/how-to/hosting.md`` describes the result."""

from popmatch_site.builder import build
from popmatch_site.cache import BuildError
from popmatch_site.server import serve

__all__ = ["BuildError", "build", "serve"]
