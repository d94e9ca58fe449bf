"""From specs on disk to outputs on disk: what to build, what to skip, and what never to overwrite."""
