"""SKUs, units, warehouses and vendor prices. All companies share them."""
