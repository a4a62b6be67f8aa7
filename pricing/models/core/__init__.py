"""What every model shares: the interface, and how it declares its parameters."""
