"""Results in, pictures out. Nothing here touches pyplot or its global state."""
