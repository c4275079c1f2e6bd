from django.urls import path

from subscriptions.web.people import members, passwords, sessions, signup

urlpatterns = [
    path("login/", sessions.LogIn.as_view(), name="login"),
    path("logout/", sessions.LogOut.as_view(), name="logout"),
    path("language/", sessions.ChooseLanguage.as_view(), name="language"),
    path("signup/", signup.SignUp.as_view(), name="signup"),
    path("signup/sent/", passwords.MailSent.as_view(), name="signup-sent"),
    path("signup/<str:token>/", signup.FinishSignUp.as_view(), name="signup-confirm"),
    path("password-reset/", passwords.AskForReset.as_view(), name="password-reset"),
    path("password-reset/sent/", passwords.MailSent.as_view(), name="password-reset-sent"),
    path(
        "password-reset/<slug:uidb64>/<slug:token>/",
        passwords.ResetPassword.as_view(),
        name="password-reset-confirm",
    ),
    path("invitations/<slug:token>/", members.Join.as_view(), name="invitation"),
    path("account/password/", passwords.ChangePassword.as_view(), name="password-change"),
    path("account/switch/", sessions.SwitchAccount.as_view(), name="switch-account"),
    path("account/people/", members.Members.as_view(), name="members"),
    path("account/people/<int:id>/", members.Member.as_view(), name="member"),
    path(
        "account/people/invitations/<int:id>/revoke/",
        members.RevokeInvitation.as_view(),
        name="invitation-revoke",
    ),
]
