"""The people of an account, and joining one."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from orders.models import Invitation, Membership, Role
from orders.models.invitations import INVITATION_DAYS
from subscriptions.errors import RefusedError
from subscriptions.services import access, logins, members
from subscriptions.web.base import ACTING_ACCOUNT, AccountMixin, ShopMixin
from subscriptions.web.people import mail
from subscriptions.web.people.forms import InviteForm, JoinForm, RoleForm
from subscriptions.web.people.limits import one_more_mail
from subscriptions.web.people.sessions import log_in
from subscriptions.web.removing import unless_removed


class Members(AccountMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self._page(InviteForm())

    def post(self, request: HttpRequest) -> HttpResponse:
        access.require(members.may_manage(self.context, self.account.pk))
        form = InviteForm(request.POST)
        if not form.is_valid():
            return self._page(form)
        try:
            with one_more_mail("invitation", form.cleaned_data["email"]):
                self._invite(**form.cleaned_data)
        except RefusedError as refusal:
            form.add_error("email", refusal.message)
            return self._page(form)
        messages.success(request, _("We have invited %(email)s.") % form.cleaned_data)
        return redirect(self.url("members"))

    def _invite(self, email: str, role: Role) -> None:
        token = members.invite(self.context, self.account, email, role)
        path, sender = self.url("invitation", token=token), self.user.email or self.user.username
        try:
            mail.send_link(
                self,
                "invitation",
                email,
                path,
                account=self.account.name,
                sender=sender,
                days=INVITATION_DAYS,
            )
        except RefusedError:
            if unsent := members.open_invitation(self.context, token):
                members.revoke(self.context, unsent)
            raise

    def _page(self, form: InviteForm) -> HttpResponse:
        shown = {
            "members": self.account.memberships.select_related("user").order_by("user__username"),
            "invitations": self.account.invitations.all(),
            "may_manage": members.may_manage(self.context, self.account.pk),
            "form": form,
        }
        return render(self.request, "account/people/members.html", shown)


class Member(AccountMixin):
    def get(self, request: HttpRequest, **route: int) -> HttpResponse:
        member = self._member(route["id"])
        return self._page(member, RoleForm(initial={"role": member.role}))

    def post(self, request: HttpRequest, **route: int) -> HttpResponse:
        pk = route["id"]
        if "remove" in request.POST and not unless_removed(Membership, pk, [self.account.pk]):
            return redirect(self.url("members"))
        member, form = self._member(pk), RoleForm(request.POST)
        values = {"email": member.user.email or member.user.username}
        try:
            if "remove" in request.POST:
                members.remove_member(self.context, member)
                messages.success(request, _("%(email)s has been removed.") % values)
                left = member.user == self.user
                return redirect(self.url("products" if left else "members"))
            if not form.is_valid():
                return self._page(member, form)
            members.set_role(self.context, member, form.cleaned_data["role"])
        except RefusedError as refusal:
            messages.error(request, refusal.message)
            return redirect(self.url("member", id=pk))
        messages.success(request, _("The role of %(email)s is saved.") % values)
        return redirect(self.url("members"))

    def _member(self, pk: int) -> Membership:
        member = self.account.memberships.select_related("user").get(pk=pk)
        access.require(members.may_manage(self.context, self.account.pk))
        return member

    def _page(self, member: Membership, form: RoleForm) -> HttpResponse:
        return render(self.request, "account/people/member.html", {"member": member, "form": form})


class RevokeInvitation(AccountMixin):
    def post(self, request: HttpRequest, **route: int) -> HttpResponse:
        # One that is gone may have been accepted, so nothing is said about it.
        if invitation := unless_removed(Invitation, route["id"], [self.account.pk]):
            members.revoke(self.context, invitation)
            messages.success(request, _("The invitation has been withdrawn."))
        return redirect(self.url("members"))


class Join(ShopMixin):
    """Someone new chooses a password here. Someone known logs in first."""

    def get(self, request: HttpRequest, token: str) -> HttpResponse:
        invitation = members.open_invitation(self.context, token)
        if invitation is None:
            message = _("This invitation is no longer open.")
            return render(request, "shop/problem.html", {"message": message}, status=404)
        known, posting = logins.find_user(invitation.email), request.method == "POST"
        form = JoinForm(User(email=invitation.email), request.POST if posting else None)
        may_join = known is None or known == self.context.user
        if posting and may_join and (known or form.is_valid()):
            new = () if known else (form.cleaned_data["name"], form.cleaned_data["new_password1"])
            try:
                user = members.accept(self.context, invitation, *new)
            except RefusedError as refusal:
                messages.error(request, refusal.message)
                return redirect(request.path)
            response = log_in(self, user)
            request.session[ACTING_ACCOUNT] = invitation.account_id
            values = {"account": invitation.account.name}
            messages.success(request, _("You now act for %(account)s.") % values)
            return response
        shown = {"invitation": invitation, "form": None if known else form, "may_join": may_join}
        return render(request, "account/people/join.html", shown)

    post = get
