"""What the routes have in common."""

from typing import Annotated

from fastapi import Depends, Request

from commutepool.server.service import Service


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Served = Annotated[Service, Depends(_service)]
