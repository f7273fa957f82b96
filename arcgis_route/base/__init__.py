"""What every layer may use: errors, progress, wording, arrays, option parsing and the cache folder."""
