"""Text, workbooks, JSON and Parquet as cells."""
