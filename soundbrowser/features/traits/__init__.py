"""What a producer asks of a sound: loop or one-shot, tempo, key, root, loudness, brightness."""
