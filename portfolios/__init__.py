"""What is held: contracts, assets and the opening balance sheet."""
