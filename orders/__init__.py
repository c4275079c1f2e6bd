"""What any shop has: storefronts, accounts, catalogue, prices and orders."""
