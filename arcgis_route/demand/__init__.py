"""Where the work is: addresses, buildings or street length, put on street sides."""
