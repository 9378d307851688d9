"""From what a caller passes to what the core takes. No other package's objects go further down."""
