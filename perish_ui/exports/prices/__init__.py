"""My prices in words, tables and pictures, for the page, its downloads and the command."""
