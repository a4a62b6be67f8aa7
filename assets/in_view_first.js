// The browser's half of components/kit/in_view_first.py: what is below the fold does not hold up what is in view.
(() => {
  const { createElement, useEffect, useLayoutEffect, useRef, useState } = window.React;
  const LONGEST_WAIT = 1500; // ms. Dash counts as busy for as long as a job runs.
  const QUIET = 100; // ms without a callback, after which the page is taken to be done

  function Placeholder({ className, style, show }) {
    const box = useRef();
    const { useSelector } = window.dash_component_api.useDashContext();
    const isDashBusy = useSelector((state) => state.isLoading);

    useLayoutEffect(() => {
      if (box.current.getBoundingClientRect().top < window.innerHeight) return show();
      const scrollWatcher = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && show());
      scrollWatcher.observe(box.current);
      return () => scrollWatcher.disconnect();
    }, []);

    useEffect(() => {
      const deadline = setTimeout(show, LONGEST_WAIT);
      return () => clearTimeout(deadline);
    }, []);

    useEffect(() => {
      if (isDashBusy) return undefined;
      let timer;
      const frame = requestAnimationFrame(() => (timer = setTimeout(show, QUIET)));
      return () => {
        cancelAnimationFrame(frame);
        clearTimeout(timer);
      };
    }, [isDashBusy]);

    return createElement("div", { ref: box, className: `${className ?? ""} awaited`, style });
  }

  function InViewFirst({ children, className, style }) {
    const [isShown, setShown] = useState(false);
    if (isShown) return children;
    return createElement(Placeholder, { className, style, show: () => setShown(true) });
  }

  window.firmlens_components = { InViewFirst };
})();
