import re

from usefor._text.suffixes import Endings, SuffixAnalyzer, pairs

_POSSESSIVES = [(mark, re.compile(rf"{mark}(?<=\w.)[sS]\b")) for mark in "'’"]


class English(SuffixAnalyzer):
    variable_end = re.compile(r"(?:(?<=m)[ae]n|(?<=[dtrc])[ie]x|(?<=[dtrc])ices|(?<=ma)ta|um|on|[aeiouysfvz])+$")
    plurals = Endings(
        """
        (?<!s)s> (?<=[sxzo])es> (?<=[cs]h)es> zzes>z ies>y ves>f ves>fe men>man
        (?<=..[sx])es>is (?<=...)ae>a (?<=...)i>us (?<=...)a>um (?<=....)a>on ices>ex ices>ix mata>ma
        """
    )
    irregular = pairs(
        """
        children>child grandchildren>grandchild schoolchildren>schoolchild feet>foot teeth>tooth geese>goose
        mice>mouse lice>louse oxen>ox leaves>leaf lives>life genera>genus corpora>corpus viscera>viscus
        calves>calf halves>half shelves>shelf thieves>thief diagnoses>diagnosis analyses>analysis
        foramina>foramen phalanges>phalanx bureaux>bureau plateaux>plateau &>and
        """
    )
    own_meaning = frozenset(
        """
        arms customs futures glasses goods humanities manners minutes news premises proceedings quarters remains
        rights securities shorts specs spectacles spirits blues commons
        """.split()
    )
    function_words = frozenset(
        """
        a about above after against all also am among an and any are as at be because been before being below between
        both but by can could did do does during each for from had has have he her here him his how i if in into is it
        its may me might more most must my no nor not of off on only or other our out over s shall she should so some
        such t than that the their them then there these they this those through to too under until up upon us very
        was we were what when where whether which while who whom whose why will with within without would yet you your
        """.split()
    )
    set_phrases = (
        *("in order to", "in order that", "as well", "in terms of", "in light of", "in the light of", "in spite of"),
        *("on the other hand", "on the one hand", "by means of", "of course", "in the course of", "in addition"),
        *("in view of", "point of view", "into account", "on account of", "in fact", "in contrast", "by contrast"),
        *("in the case of", "in case of", "as a result", "with respect to", "in the face of", "on the basis of"),
        *("take place", "takes place", "took place", "taken place", "taking place", "a number of", "in line with"),
        *("at the same time", "in turn", "as a matter of fact", "in the wake of", "in accordance with"),
        *("a series of", "in practice", "in the future", "state of the art", "to date", "in principle", "by the way"),
        # A text that names itself is not about paper or work.
        *(f"{this} {text}" for this in ("this", "the present") for text in ("paper", "work", "article", "report")),
    )

    def prepare(self, text: str) -> str:
        """Wilson's disease is Wilson disease."""
        for mark, possessive in _POSSESSIVES:
            if mark in text:
                text = possessive.sub("  ", text)
        return text

    def _is_plural_of(self, plural: str, singular: str, alone: bool) -> bool:
        # Even within a label, the news media are not the new media.
        return super()._is_plural_of(plural, singular, alone or plural in self.own_meaning or plural.endswith("ics"))
