"""The REST API. Its views translate, and call the same services as the pages."""
