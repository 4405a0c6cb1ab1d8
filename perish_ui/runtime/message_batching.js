// Streamlit renders the whole page for nearly every message of a run, three times before anything has changed. This
// holds a run's messages, in order, so that the answer costs one render and the rest of the page one more.
// It reaches into Streamlit's front end. Where that is built otherwise it does nothing, and the page is only slower.
{
  const LONGEST_WAIT_MS = 60; // for any message, however long the run takes
  const GIVES_WAY = 2; // the status of a run that ends for another to start, such as one of parts of the page

  const findConnection = () => {
    const app = document.querySelector("[data-testid=stApp]") ?? {};
    let node = app[Object.keys(app).find((key) => key.startsWith("__reactFiber"))];
    while (node && !node.stateNode?.connectionManager) node = node.return;
    return node?.stateNode.connectionManager.websocketConnection?.args;
  };

  const gathering = (deliver) => {
    const kept = [];
    let isRunning = false;
    let timer = null;
    const release = () => {
      clearTimeout(timer);
      for (const received of kept.splice(0)) deliver(...received);
    };
    return (message, ...rest) => {
      if (message.type === "newSession") isRunning = true;
      if (message.type === "scriptFinished" && message.scriptFinished !== GIVES_WAY) isRunning = false;
      kept.push([message, ...rest]);
      if (!isRunning || message.delta?.newElement?.empty) release();
      else if (kept.length === 1) timer = setTimeout(release, LONGEST_WAIT_MS);
    };
  };

  const connection = findConnection();
  if (connection?.onMessage && !connection.paced) {
    Object.assign(connection, { onMessage: gathering(connection.onMessage), paced: true });
  }
}
