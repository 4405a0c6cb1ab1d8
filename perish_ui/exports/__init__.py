"""Files to take away: CSV, workbooks, reports and QR codes."""
