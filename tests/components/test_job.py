from components.job import Job

WU = "model=fear-saturating&plane=q,s&window=19,20.5,3,5&vary=q&range=19.9,20.1"


def test_a_portrait_is_cached_by_value_unless_fresh():
    portrait = Job(f"{WU}&p.q=39/2").portrait()
    assert Job(f"{WU}&p.q=19.5&utm_source=x").portrait() is portrait
    assert Job(f"{WU}&p.q=19.5", fresh=True).portrait() is not portrait
    assert Job(f"{WU}&p.q=19.51").portrait() is not portrait


def test_a_diagram_depends_on_every_parameter_but_its_own():
    diagram, branches = Job(WU).diagram(quick=True), Job(WU).branches()
    assert Job(f"{WU}&p.q=19&p.s=3").diagram(quick=True) is diagram
    assert Job(f"{WU}&p.k=0.16").diagram(quick=True) is not diagram
    assert Job(f"{WU}&p.q=19").branches() is branches
    assert Job(f"{WU}&p.s=3.9").branches() is not branches


def test_the_same_text_on_another_domain_is_another_model():
    keys = {"eq": "x' = x^2 - 1; y' = 1 - y", "view": "-2,2,-2,2"}
    assert len(Job(keys).portrait().equilibria) == 2
    assert len(Job(keys | {"quadrant": "1"}).portrait().equilibria) == 1
