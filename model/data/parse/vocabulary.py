"""What column names and labels mean, in the languages that health agencies publish in."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from model.core.errors import InputError
from model.core.mentions import mention
from model.data.types import quoted

# Letters and signs that Unicode does not reduce to plain ones.
PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ı": "i", "’": "'", "–": "-"})  # noqa: RUF001


class Words:
    """Matches a text that has one of these words. A `*` stands for any further letters."""

    def __init__(self, words: str) -> None:
        choices = "|".join(word.replace("_", " ").replace("*", r"\w*") for word in words.split())
        self._pattern = re.compile(rf"\b(?:{choices})\b")

    def within(self, text: str) -> bool:
        return bool(self._pattern.search(words_of(text)))

    def starts(self, text: str) -> bool:
        return bool(self._pattern.match(words_of(text)))

    def equals(self, text: str) -> bool:
        return bool(self._pattern.fullmatch(words_of(text)))

    def make_up(self, text: str) -> bool:
        """Whether the text has no other words."""
        return self.within(text) and not self.without(text).strip()

    def without(self, text: str) -> str:
        return self._pattern.sub("", words_of(text))


def fold(text: str) -> str:
    """Without letter case, accents and repeated spaces."""
    if not text.isascii():
        text = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
        text = text.casefold().translate(PLAIN_LETTERS)
    return " ".join(text.casefold().split())


@lru_cache(maxsize=4096)
def _words_of(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", fold(spaced.replace("%", " percent "))))


def words_of(text: str) -> str:
    """ "newCases_0-19" as "new cases 0 19"."""
    return _words_of(text[:200])


DATE = Words(
    "date* *date *datum datum* day jour fecha* data dia dag tag dato paiva* time timestamp period week dt "
    "дата 日付 日期"
)
VERSION = Words(
    "as_of asof created* update* modified version release* issue* extract* datenstand vintage snapshot revision*"
)
YEAR, MONTH = (
    Words("year yr yyyy annee an *jahr ano anno jaar ar aar rok vuosi"),
    Words("month mm mois monat mes mese maand"),
)
DAY = Words("day dd date jour tag dia giorno dag")
WEEK = Words(
    "week(?!day|end$)* *week wk *yrwk *_wk semaine sem semana* settimana *woche kw vecka veckonummer uge uke tyden "
    "tydzien viikko teden tjedan saptamana epi_week iso_week mmwr_week calendar_week"
)
MMWR = Words("mmwr* cdc epiweek* epi_week* epiwk epidemiologica")
ISO = Words("iso isoweek* isoyear* isoyw")
START = Words("start* begin* commenc* from w_c debut ini inicio inizio anfang *beginn fra")
END = Words("end ends ended ending weekend* w_e fin fine ende")
AGE = Words(
    "age ages agegroup* agegrp ageband* ageclass* alter alters* edad* eta idade* etari* leeftijd* alder* wiek* vek*"
)
SEX = Words("sex sexe sexo sesso gender genero geschlecht* geslacht kon plec pohlavi")
SEXES = Words("male* female* men women both sexes persons homme* femme* m f unknown total all")
ONE_SEX = Words(
    "1 2 m f h w v k z male* female* man men wom* homme* femme* hombre* mujer* mann* weib* masc* femm* femin* vrouw* "
    "kvin*"
)
PLACE = Words(
    "countr* *region* reg state* stato provin* prov pr prname pruid county counties area* location* place* geo* "
    "nation* territor* district* dep depart* municip* city canton* kanton* land *land *kreis ccaa comunidad* pais "
    "pays gemeente* comune concelho distrito fips iso nuts* entity jurisdiction continent* trust prefecture uf estado"
)
CODE = Words("code* id cod codice codigo key (?!covid)*id")
LEVEL = Words("area_type areatype geo_type geotype level granularit* maille niveau nivel location_type region_type")
MEASURE = Words("indicator* indicateur* indicador* metric* measure* variable* statistic* ^units? uom series kennzahl")
DEATHS = Words(
    "*death* dead died deceased fatalit* mortalit* dc deces dchosp decedut* decess* morti *todes* tote verstorben* "
    "gestorben* fallecid* defunci* def muert* obito* mortes overleden sterfte* avlidna dode zgon* umrti "
    "anzahl_tot dodsfall* kuolle* kuolem* zemrel* halal* elhunyt* *死亡* *사망*"
)
HOSPITAL = Words(
    "*hosp* *ospedal* ricoverat* internad* inpatient* patient* krankenhaus* ziekenhuis* total_in occup* beds "
    "innlagt* indlagt* inneliggande kliniek* *入院*"
)
PATIENTS = Words("patient*")
CURRENT = Words("current* aktuell* actuel* attual* active activos occup* ocupad*")
INTENSIVE = Words("icu ic rea uci intensiv* ventilat* vent critical resp ecmo mv")
CASES = Words("*cases case cas casos casi *falle faelle *fall confirm* positi* infect*")
RECOVERED = Words("recover* guariti rad genesen* recuperad* discharg*")
TESTS = Words("test tests tested tamponi")
ADMISSIONS = Words(
    "*admission* admitted admit* adm ingres* *opname* incid entries new_in *aufnahme* "
    "*einweisung* *innleggelse* *indlaeggelse* nyindlagt*"
)
COUNT = Words(
    "count counts number num n anzahl* aantal antal antall pocet liczba nombre nb numero total* population people "
    "persons"
)
NEW = Words("new* daily neu* nuov* nuev* nouveau* novo* nieuw* incid increase change variazione")
CUMULATIVE = Words("cum(?!b)* *cumul* acumul* kumul* kummul* kum running sum_total to_date")
RATE = Words(
    "percent* pct pourcent* prozent* porcent* *anteil* rate* ratio utili[sz]ation 100_?k 100_?000 10_?000 10_tys "
    "per_(?:\\d|mil|cap|cent|thousand|hundred|pop|inhab|person|head|case|test|bed)* "
    "share proportion index incidence *inzidenz* inz taux tx tasa tasso taxa density "
    "incidencia incidenza incidentie incidens *ungsrate *enrate positivenquote positivit* positividad* fraction "
    "procent* andel concentra* konzentration* copies genkopien viral_load viruslast "
    "median lat latitude long$ longitude"
)
# These are no reason to doubt that a column counts people.
NO_RATE = Words("median index_case* ^tx$ per_\\d+_(?:days?|h|hours)")
LOGARITHM = Words("log ln logarithm*")
SITE = Words("site* plant* wwtp sewershed* catchment* station* klaranlage* standort* rwzi*")
REPLICATE = Words("sample* replica* rep probe* muestra* echantillon* run id no nr number")
IMPORTED = Words("import imports importe* importad* importat* geimporteerd* abroad overseas travel* *輸入* *输入*")
LOCAL = Words("local* lokal* domestic* autocht* autocton* indigenous community *本土*")
# As in "not imported" and "import-related", who were infected here.
NOT_ITSELF = Words("no non not nicht without excl* incl* contact* linked import_related secondary")
YES = Words("1 y yes true ja oui si sim")
AVERAGE = Words("average avg mean smoothed rolling moyenne media ma 7_day* 7_tage last_7* weekly")
COVID = Words("covid* corona* sars c_19")
INFLUENZA = Words("influenza* flu grippe gripe griep")
OTHER_DISEASE = Words("rsv pneumonia all_cause* mpox measles")
DISEASE = Words(
    "pathog* patog* disease* virus* organism* erreger* krankheit* maladie* enfermedad* doenca* malattia* ziekte*"
)
# Columns of countries, and of diseases, that tell of a person's past and not of where or for what they were counted.
ORIGIN = Words(
    "birth* born origin* nationalit* citizen* travel* visited expos* infect* acqui* import* source destination"
)
HISTORY = Words("histor* underlying comorbid* coinfect* vaccin*")
REPORTING = Words("reporting coverage complete* providers respond* participat* *meldebereich* meldende* declarant*")
MEAN = Words("average avg mean smoothed moyenne media ma rolling(?!_sum) *mittel* snitt")
WEEKLY = Words("weekly per_week last_week past_week hebdo* semanal* wochentlich* settimanal*")
FORTNIGHTLY = Words("biweekly bi_weekly fortnight*")
# Words that say that people are there, and have not just come.
PRESENT = Words(
    "current* aktuell* actuel* attual* active activos occup* ocupad* beds inpatient* patient* in_hospital* total_in "
    "^hospital$ census prevalen* inneliggande ricoverat* belegung"
)
HOSPITALISATIONS = Words("hospitali[sz]ations hospitalisierung* hospitalizac* hospitalisace")
SUBGROUP = Words(
    "staff worker* hcw resident* care_home* nursing ltc ehpad child* pediatric paediatric* ped adult* male* female* "
    "men women pregnan* *vaccinated *vax imported travel* prison* student* reinfection* variant*"
)
# Words that leave a count whole.
_PLAIN = Words(
    "num* n nb no of by the in with from due to for and all any at per involving related lab laboratory reported "
    "report* publish* specimen date day days today within used people persons value* sum conf* 19 cov 2 7 14 28 24 h d "
    "t last previous entries count* anzahl* aantal antal* total* totale tot taeglich incid observation*"
)
METHOD = Words("version* estimat* method* model* scenario* quantile* definition* vintage revision* adjust* imput*")
ESTIMATE = Words(
    "raw *adjusted imputed *corrected revised original provisional preliminary final nowcast* *estimate* smoothed "
    "modelled modeled fitted predicted forecast* expected observed median mean (?:lower|upper)_(?:bound|limit|ci)"
)
BY_EVENT = Words("date_of_death death_date specimen onset sample_date occurrence sterbedatum deaths_by_date")
BY_REPORT = Words("report* publi* announce* daterep date_rep submission*")
BY_REPORT_DATE = Words("publish_date report_date reporting_date date_reported date_of_report")
# Words that make a column a part of a count, or a remark on it.
QUALIFIED = Words("coverage prob probable suspected pending onset non no not excess other without")
POPULATION = Words("pop* people persons inhabitants bevolk* bevoelk* einwohner* poblacion habitant* residents")

_ALL = (
    "total totals totale totales totaux totaal totalt totali tot all alle alla tous toutes tout todos todas tutti "
    "tutte ensemble gesamt insgesamt summe sum overall both ambos beide ogolem razem celkem yhteensa toplam "
    "всего итого 合計 合计 総数 全国 world worldwide global monde mundo welt national nationwide nacional nazionale "
    "bundesweit bundesgebiet landelijk i_alt ialt hele_landet hela_landet hela_riket riket "
    "kaikki koko_maa caly_kraj geral osszesen ukupno skupaj kokku "
    "whole entire countrywide statewide citywide 全体 全國 总计 總計 합계 전국"
)
TOTAL = Words(_ALL + " subtotal sous_total zwischensumme persons")
_SUM = Words("total totals totale totales totaal totalt subtotal gesamt insgesamt summe zwischensumme")
_TOTAL_WITH_FILLERS = Words(
    _ALL + " persons grand general of the les los las le i de der in age ages aged group* alters* edades idades eta "
    "leeftijd* sex sexe* sexo* sessi gender* geschlecht* region* area* countr* state* provin* nation* cause* combined "
    "people years classes deux alueet ikaryhmat"
)
UNKNOWN = Words(
    "unknown unk not_known not_stated not_specified not_reported not_available unspecified unassigned unallocated "
    "missing tbc pending awaiting inconnu* non_renseigne* unbekannt* onbekend* desconocid* desconhecid* no_consta nc "
    "non_not* sconosciut* ignorado okand* ukjent niet_vermeld"
)
OF_WHICH = Words("of_which of_whom dont davon darunter di_cui waarvan de_los_cuales dos_quais heraf hvorav varav w_tym")
WORLD = Words("world worldwide global monde mundo welt")
COUNTRY = Words("countr* pays pais paese continent* iso_code")
PART = Words("*region* state* provin* canton* kanton*")
UNIONS = frozenset(["united kingdom", "uk", "chfl"])
# Countries that have, or border on, a region of the same name.
NAMESAKES = frozenset(["mexico", "luxembourg", "guatemala", "panama", "niger"])
WITHIN_UNIONS = frozenset(["england", "scotland", "wales", "northern ireland", "ch"])
KIND_OF_ROW = Words(
    "country countries nation national state states region* sub nhs province* county district city municipality pays "
    "departement monde ltla utla overview age group groups sex gender race ethnicity by"
)
EVENT_DATE = Words("onset ref refdatum melde* specimen symptom* death* diagnos* admission* hosp* test* sampl* erkrank*")
THOUSANDS = Words("thousand* 000 1000 milliers tausend miles migliaia")
GROUP_OF_COUNTRIES = Words(
    "africa asia europe european_union eu eea north_america south_america americas oceania high_income low_income "
    "upper_middle_income lower_middle_income countries 27"
)
NO_VALUE = frozenset(
    text.replace("_", " ").strip()
    for text in r"""_ na n/a n.a. #n/a #na <na> nan null none nd n.d. n/d nat \n missing - -- – — . .. ... : ? [x] [z]
    not_available no_data unknown""".split()  # noqa: SIM905
)
COUNTRIES = frozenset(
    name.replace("_", " ")
    for name in """afghanistan albania algeria andorra angola argentina armenia australia austria azerbaijan bahamas
    bahrain bangladesh barbados belarus belgium belize benin bhutan bolivia bosnia_and_herzegovina botswana brazil
    brunei bulgaria burkina_faso burundi cambodia cameroon canada chad chile china colombia congo costa_rica croatia
    cuba cyprus czechia czech_republic denmark djibouti dominican_republic ecuador egypt el_salvador eritrea estonia
    eswatini ethiopia fiji finland france gabon gambia germany ghana greece guatemala guinea guyana haiti honduras
    hungary iceland india indonesia iran iraq ireland israel italy jamaica japan jordan kazakhstan kenya kosovo kuwait
    kyrgyzstan laos latvia lebanon lesotho liberia libya liechtenstein lithuania luxembourg madagascar malawi malaysia
    maldives mali malta mauritania mauritius mexico moldova monaco mongolia montenegro morocco mozambique myanmar
    namibia nepal netherlands new_zealand nicaragua niger nigeria north_macedonia norway oman pakistan panama
    papua_new_guinea paraguay peru philippines poland portugal qatar romania russia rwanda san_marino saudi_arabia
    senegal serbia sierra_leone singapore slovakia slovenia somalia south_africa south_korea south_sudan spain
    sri_lanka sudan suriname sweden switzerland syria taiwan tajikistan tanzania thailand togo trinidad_and_tobago
    tunisia turkey uganda ukraine united_arab_emirates united_kingdom uk united_states united_states_of_america us usa
    uruguay uzbekistan venezuela vietnam yemen zambia zimbabwe deutschland osterreich schweiz suisse italia espana
    belgique belgie nederland brasil polska sverige norge danmark suomi cesko ceska_republika slovensko slovenija
    hrvatska magyarorszag eesti france_entiere 日本
    england scotland wales northern_ireland ch hong_kong macao greenland puerto_rico korea_south viet_nam
    palestine""".split()  # noqa: SIM905
)


def is_total(label: str) -> bool:
    """ "Total" and "All ages" are totals of the whole column. "Total North" and "Total unknown" are not."""
    ending = label.rpartition(", ")[2]  # As in "Age at time of death, all ages".
    return TOTAL.within(label) and (
        _TOTAL_WITH_FILLERS.make_up(label) or (" " in ending and _TOTAL_WITH_FILLERS.make_up(ending))
    )


def is_subtotal(label: str) -> bool:
    return _SUM.within(label) and not UNKNOWN.within(label)


def is_blank(label: str) -> bool:
    return label.casefold() in NO_VALUE and not UNKNOWN.within(label)


def what_is_counted(name: str) -> tuple[bool, ...]:
    return tuple(words.within(name) for words in (DEATHS, HOSPITAL, INTENSIVE, CASES, RECOVERED, TESTS, ADMISSIONS))


def measures_in(name: str) -> list[str]:
    """What a name may count, likeliest first. "Hospitalised" alone may be those who came or those who are there."""
    if DEATHS.within(name):
        return ["deaths"]
    if HOSPITAL.within(name):
        return ["admissions"] if is_flow(name) else ["hospital", "admissions"]
    if ADMISSIONS.within(name) and not CASES.within(name):
        return ["admissions"]
    return ["cases"] if CASES.within(name) else []


def other_words(name: str, measure: str) -> frozenset[str]:
    return frozenset(without_plain_words(name, measure).split())


def without_plain_words(name: str, measure: str) -> str:
    """The words of a column's name that neither name the measure nor say how it is counted."""
    own = (DEATHS, CASES) if measure in ("deaths", "cases") else (ADMISSIONS, HOSPITAL, CASES, PRESENT)
    name = re.sub(r"[(\[]\d[)\]]", " ", name)  # Footnote marks.
    for known in (*own, CUMULATIVE, NEW, CURRENT, COVID, INFLUENZA, WEEKLY, WEEK, _PLAIN):
        name = known.without(name)
    return name.strip()


def names_measures(name: str) -> bool:
    """Whether a column's labels say what the numbers are, as `indicator` does."""
    return MEASURE.within(name) and not DATE.within(name)


def names_diseases(name: str) -> bool:
    """Whether a column's labels are diseases, as those of `pathogen` are and those of `disease_stage` are not."""
    return DISEASE.within(name) and "typ" not in fold(name) and DISEASE.without(name).strip() in ("", "name", "label")


def is_flow(name: str) -> bool:
    """Whether a name speaks of people who arrive, as against those who are there."""
    return ADMISSIONS.within(name) or (NEW.within(name) and not CURRENT.within(name))


def is_count(name: str) -> bool:
    """Whether a column's name says that it holds whole people."""
    return (any(what_is_counted(name)) or COUNT.within(name)) and not (RATE.within(name) or AVERAGE.within(name))


def diseases_in(text: str, diseases: Mapping[str, Sequence[str]]) -> set[str]:
    return without_diseases(text, diseases)[1]


def without_diseases(text: str, diseases: Mapping[str, Sequence[str]]) -> tuple[str, set[str]]:
    """The text's words with a bar for each disease's name, and those diseases.

    Of names within each other the longest counts, and a long one may begin a compound.
    """
    left, found = words_of(text), set()
    names = [(words_of(name), disease) for disease, own in diseases.items() for name in own]
    for name, disease in sorted(names, key=lambda pair: -len(pair[0])):
        ending = r"(?:[a-z]{3,})?" if len(name) >= 5 else ""
        left, count = re.subn(rf"\b{name}{ending}\b", "|", left) if name in left else (left, 0)
        if count:
            found.add(disease)
    return left, found


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_.#-]", "", fold(text)) or text


def matching(wanted: str, names: Iterable[str]) -> list[str]:
    """The names that equal `wanted`, by the strictest comparison that finds any."""
    names = list(names)
    for form in (str, fold, _squeezed, lambda text: _squeezed(re.sub(r"[(\[][^()\[\]]*[)\]]$|[*†]+$", "", text))):
        if found := [name for name in names if form(name) == form(wanted)]:
            return found
    return []


def pick(wanted: str, names: Iterable[str], what: str, key: str) -> str:
    """The one name that the user means by the setting `key`."""
    names = list(names)
    found = matching(wanted, names)
    if len(found) == 1:
        return found[0]
    problem = f"More than one {what} is" if found else f"There is no {what}"
    message = f"{problem} named {quoted([wanted])}. Set {mention(key)} to one of {quoted(found or names, 30)}."
    raise InputError(message, field=key, kind="invalid" if found else "not_in_file")
