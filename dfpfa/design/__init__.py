"""The stages that turn a site into a transmission: pure functions on arrays."""
