"""The contract's messages and stubs, as scripts/generate-stubs writes them."""
