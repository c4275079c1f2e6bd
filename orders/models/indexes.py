from django.db import models


def index_where_set(table: str, field: str) -> models.Index:
    """For a foreign key that is mostly blank, whose usual index would be written for every row."""
    is_set = models.Q((f"{field}__isnull", False))
    return models.Index(name=f"{table}_by_{field}", fields=(field,), condition=is_set)
