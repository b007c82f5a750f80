"""How response times change from 10,000 orders to 1,000,000."""
