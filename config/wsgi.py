"""For a WSGI server: `config.wsgi:application`."""

from django.core.wsgi import get_wsgi_application

from config.environment import choose_settings

choose_settings()
application = get_wsgi_application()
