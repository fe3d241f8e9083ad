"""The workbench: web pages that only call RPCs.

A family of pages adds itself, with no shared list:

- a module in `pages/` declares `@page`, `@action` and `navigation.entry`;
- its templates extend `base.html`;
- every stylesheet and script in `static/` is on every page;
- every catalogue in `translations/` is loaded.
"""
