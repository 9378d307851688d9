"""What every reader shares: options, errors, decoding, names and the draft that it fills."""
