"""The one reader of instances: `loading` is its way in, and `source` takes a file through it."""
