"""The purchase-order API that Exsited documents."""
