"""Where a gateway posts its webhooks."""

import logging
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from orders.models import Storefront
from payments.processors import GatewayError, InvalidNoticeError
from subscriptions.context import Context
from subscriptions.services.gateway_notices import receive_notice

logger = logging.getLogger(__name__)


@csrf_exempt
@require_POST
def gateway_notice(request: HttpRequest, storefront: str, processor: str) -> HttpResponse:
    """Anything but a 2xx has the gateway send it again later."""
    shop = get_object_or_404(Storefront, slug=storefront)
    try:
        receive_notice(
            Context(shop, shop.now(), staff=True), processor, request.body, request.headers
        )
    except InvalidNoticeError as error:
        return HttpResponse(str(error), "text/plain", HTTPStatus.BAD_REQUEST)
    except GatewayError as error:
        logger.warning("A webhook for %s has to wait. %s", shop.slug, str(error))
        return HttpResponse(str(error), "text/plain", HTTPStatus.SERVICE_UNAVAILABLE)
    return HttpResponse(status=HTTPStatus.NO_CONTENT)
